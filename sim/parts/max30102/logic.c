#include "sim/parts/max30102/logic.h"

#include "models/units.h"

#define PART_ID 0x15
#define REVISION_ID 0x03 // the data sheet leaves it open
#define AWAKE_MA 0.6
#define SHUT_DOWN_MA 0.0007
#define FULL_SCALE (1 << MAX30102_BITS)
#define THRESHOLD_SHIFT (MAX30102_BITS - 8)

static void reset(max30102_logic_t *logic)
{
    *logic = (max30102_logic_t){
        .registers = {[REG_REVISION_ID] = REVISION_ID, [REG_PART_ID] = PART_ID},
    };
    logic->settings = max30102_settings(logic->registers);
}

void max30102_power_on(max30102_logic_t *logic)
{
    reset(logic);
    logic->registers[REG_STATUS_1] = PWR_RDY;
}

uint8_t max30102_read(max30102_logic_t *logic, uint8_t address)
{
    uint8_t value = logic->registers[address];
    switch (address) {
    case REG_STATUS_1:
    case REG_STATUS_2:
        logic->registers[address] = 0;
        return value;
    case REG_WRITE_POINTER:
        return logic->fifo.write_pointer;
    case REG_OVERFLOWS:
        return logic->fifo.overflows;
    case REG_READ_POINTER:
        return logic->fifo.read_pointer;
    case REG_FIFO_DATA:
        logic->registers[REG_STATUS_1] &= (uint8_t)~PPG_RDY;
        return max30102_fifo_read(&logic->fifo, logic->settings.slot_count);
    case REG_TEMPERATURE_SIXTEENTHS:
        logic->registers[REG_STATUS_2] = 0;
        return value;
    default:
        return value;
    }
}

static void restart_average(max30102_logic_t *logic)
{
    logic->sum = (max30102_sample_t){0};
    logic->summed = 0;
}

static void empty_fifo(max30102_logic_t *logic)
{
    max30102_fifo_point(&logic->fifo, logic->fifo.write_pointer, logic->fifo.write_pointer);
}

static void enter_mode(max30102_logic_t *logic, uint8_t mode)
{
    if (mode & RESET) {
        reset(logic);
    }
    if (mode & SHDN) {
        logic->registers[REG_STATUS_1] = logic->registers[REG_STATUS_2] = 0;
    }
    restart_average(logic);
    logic->awaits_proximity = logic->registers[REG_ENABLE_1] & PROX_INT;
    if (logic->awaits_proximity) {
        empty_fifo(logic);
    }
}

static void act_on_write(max30102_logic_t *logic, uint8_t address, uint8_t value)
{
    switch (address) {
    case REG_ENABLE_1:
        logic->awaits_proximity &= (value & PROX_INT) != 0;
        break;
    case REG_WRITE_POINTER:
        max30102_fifo_point(&logic->fifo, value, logic->fifo.read_pointer);
        break;
    case REG_OVERFLOWS:
        logic->fifo.overflows = value;
        break;
    case REG_READ_POINTER:
        max30102_fifo_point(&logic->fifo, logic->fifo.write_pointer, value);
        break;
    case REG_MODE:
        enter_mode(logic, value);
        break;
    case REG_FIFO_CONFIG:
    case REG_SPO2_CONFIG:
    case REG_SLOTS_1_2:
    case REG_SLOTS_3_4:
        restart_average(logic);
        break;
    default:
        break;
    }
}

void max30102_write(max30102_logic_t *logic, uint8_t address, uint8_t value)
{
    uint8_t writable = max30102_writable_bits(address);
    if (writable) {
        logic->registers[address] = value & writable;
        act_on_write(logic, address, value & writable);
        max30102_limit_rate(logic->registers);
        logic->settings = max30102_settings(logic->registers);
    }
}

static bool is_awake(const max30102_logic_t *logic)
{
    return !(logic->registers[REG_MODE] & SHDN);
}

bool max30102_is_sampling(const max30102_logic_t *logic)
{
    return is_awake(logic) && logic->settings.slot_count > 0;
}

bool max30102_is_taking_temperature(const max30102_logic_t *logic)
{
    return is_awake(logic) && logic->registers[REG_TEMPERATURE_CONFIG] & TEMP_EN;
}

bool max30102_is_interrupting(const max30102_logic_t *logic)
{
    const uint8_t *registers = logic->registers;
    return registers[REG_STATUS_1] & (registers[REG_ENABLE_1] | PWR_RDY) ||
           registers[REG_STATUS_2] & registers[REG_ENABLE_2];
}

double max30102_supply_ma(const max30102_logic_t *logic)
{
    const max30102_settings_t *settings = &logic->settings;
    if (!max30102_is_sampling(logic)) {
        return is_awake(logic) ? AWAKE_MA : SHUT_DOWN_MA;
    }
    double pulses_a = 0;
    for (int slot = 0; slot < settings->slot_count; slot++) {
        pulses_a += settings->slots[slot].current_a;
    }
    if (logic->awaits_proximity) {
        pulses_a = max30102_proximity_slot(logic->registers).current_a;
    }
    return AWAKE_MA + 1000 * pulses_a * settings->pulse_s * settings->rate_hz;
}

static uint32_t to_resolution(const max30102_logic_t *logic, uint32_t count)
{
    int unused_bits = MAX30102_BITS - logic->settings.bits;
    return count >> unused_bits << unused_bits;
}

uint32_t max30102_count(const max30102_logic_t *logic, double current_a)
{
    double count = FULL_SCALE * current_a / logic->settings.full_scale_a;
    return to_resolution(logic, (uint32_t)clamp(count, 0, FULL_SCALE - 1));
}

static void store(max30102_logic_t *logic, max30102_sample_t sample)
{
    uint8_t config = logic->registers[REG_FIFO_CONFIG];
    if (max30102_fifo_push(&logic->fifo, sample, config & FIFO_ROLLOVER_EN)) {
        int room = MAX30102_DEPTH - max30102_fifo_count(&logic->fifo);
        logic->registers[REG_STATUS_1] |= PPG_RDY | (room == (config & FIFO_A_FULL) ? A_FULL : 0);
    }
}

bool max30102_add_conversion(max30102_logic_t *logic, max30102_sample_t conversion,
                             max30102_sample_t *sample)
{
    for (int slot = 0; slot < MAX30102_SLOTS; slot++) {
        logic->sum.counts[slot] += conversion.counts[slot];
    }
    if (++logic->summed < logic->settings.averaged) {
        return false;
    }
    for (int slot = 0; slot < MAX30102_SLOTS; slot++) {
        sample->counts[slot] =
            to_resolution(logic, logic->sum.counts[slot] / (uint32_t)logic->summed);
    }
    restart_average(logic);
    store(logic, *sample);
    return true;
}

void max30102_add_proximity(max30102_logic_t *logic, uint32_t count)
{
    if (count >> THRESHOLD_SHIFT >= logic->registers[REG_PROXIMITY_THRESHOLD]) {
        logic->awaits_proximity = false;
        logic->registers[REG_STATUS_1] |= PROX_INT;
        empty_fifo(logic);
    }
}

void max30102_add_temperature(max30102_logic_t *logic, double temperature_c)
{
    // The fraction always adds to the whole degrees, also below zero.
    unsigned long sixteenths = (unsigned long)lround(16 * clamp(temperature_c, INT8_MIN, INT8_MAX));
    logic->registers[REG_TEMPERATURE_WHOLE] = (uint8_t)(sixteenths >> 4);
    logic->registers[REG_TEMPERATURE_SIXTEENTHS] = sixteenths & 0x0F;
    logic->registers[REG_TEMPERATURE_CONFIG] = 0;
    // Unlike the others, this flag needs its enable bit, as SparkFun's driver notes.
    logic->registers[REG_STATUS_2] |= logic->registers[REG_ENABLE_2];
}
