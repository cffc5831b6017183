#include "sim/parts/adf7020/registers.h"

#include <math.h>

#define INTERMEDIATE_HZ 200e3
#define CLOCKS_PER_BIT 32 // of the clock recovery
#define GFSK 1

enum {
    REG_N,
    REG_OSCILLATOR,
    REG_TRANSMITTER,
    REG_RECEIVER_CLOCK,
    REG_DEMODULATOR,
    REG_SYNC,
    REG_READBACK = 7,
};

typedef struct {
    unsigned address, first_bit, width;
} bits_t;

static const bits_t fractional_n = {REG_N, 4, 15};
static const bits_t integer_n = {REG_N, 19, 8};
static const bits_t receives = {REG_N, 27, 1};
static const bits_t pll_enable = {REG_N, 28, 1};
static const bits_t r_counter = {REG_OSCILLATOR, 4, 3};
static const bits_t crystal_doubler = {REG_OSCILLATOR, 7, 1};
static const bits_t low_band = {REG_OSCILLATOR, 13, 1};
static const bits_t amplifier_enable = {REG_TRANSMITTER, 4, 1};
static const bits_t modulation = {REG_TRANSMITTER, 6, 3};
static const bits_t amplifier_level = {REG_TRANSMITTER, 9, 6};
static const bits_t divider_factor = {REG_TRANSMITTER, 15, 7};
static const bits_t index_counter = {REG_TRANSMITTER, 27, 2};
static const bits_t demodulator_divider = {REG_RECEIVER_CLOCK, 6, 2};
static const bits_t recovery_divider = {REG_RECEIVER_CLOCK, 8, 8};
static const bits_t lock_mode = {REG_DEMODULATOR, 24, 2}; // its upper two bits
static const bits_t sync_length = {REG_SYNC, 4, 2};
static const bits_t sync_tolerance = {REG_SYNC, 6, 2};
static const bits_t sync_word = {REG_SYNC, 8, 24};

static uint32_t get(const adf7020_registers_t *registers, bits_t bits)
{
    return registers->words[bits.address] >> bits.first_bit & ((1U << bits.width) - 1);
}

static bool seeks_sync_word(const adf7020_registers_t *registers)
{
    return get(registers, lock_mode) == 1;
}

const char *adf7020_write(adf7020_registers_t *registers, uint32_t word)
{
    unsigned address = word % ADF7020_REGISTER_COUNT;
    registers->words[address] = word;
    if (address == REG_TRANSMITTER && get(registers, amplifier_enable) &&
        get(registers, modulation) != GFSK) {
        return "only GFSK is modelled, in which the radio supplies the data clock; nothing is sent";
    }
    if (address == REG_DEMODULATOR && !seeks_sync_word(registers)) {
        return "only a receiver that looks for a sync word is modelled; nothing is heard";
    }
    return address == REG_READBACK ? "reading back is not modelled" : NULL;
}

adf7020_mode_t adf7020_mode(const adf7020_registers_t *registers)
{
    if (!get(registers, pll_enable)) {
        return ADF7020_STANDBY;
    }
    if (get(registers, receives)) {
        return ADF7020_RECEIVE;
    }
    return get(registers, amplifier_enable) ? ADF7020_TRANSMIT : ADF7020_STANDBY;
}

static double over(double hz, uint32_t divisor)
{
    return divisor ? hz / divisor : 0;
}

static void tune_receiver(radio_tuning_t *tuning, const adf7020_registers_t *registers,
                          double crystal_hz)
{
    uint32_t divider = get(registers, demodulator_divider);
    uint32_t clocks = (divider ? divider : 4) * get(registers, recovery_divider) * CLOCKS_PER_BIT;
    tuning->bit_rate_hz = (uint32_t)lround(over(crystal_hz, clocks));
    tuning->frequency_hz += tuning->frequency_hz > 0 ? INTERMEDIATE_HZ : 0;
    if (seeks_sync_word(registers) && registers->words[REG_SYNC]) {
        tuning->sync_bits = 12 + 4 * get(registers, sync_length);
        tuning->sync_word = get(registers, sync_word);
        tuning->sync_tolerance_bits = get(registers, sync_tolerance);
    }
}

radio_tuning_t adf7020_tuning(const adf7020_registers_t *registers, double crystal_hz)
{
    double reference_hz =
        over(crystal_hz * (1 + get(registers, crystal_doubler)), get(registers, r_counter));
    double n = get(registers, integer_n) + ldexp(get(registers, fractional_n), -15);
    radio_tuning_t tuning = {.frequency_hz = reference_hz * n / (1 + get(registers, low_band))};
    if (get(registers, receives)) {
        tune_receiver(&tuning, registers, crystal_hz);
    } else if (get(registers, modulation) == GFSK) {
        uint32_t clocks = get(registers, divider_factor) * 16U << get(registers, index_counter);
        tuning.bit_rate_hz = (uint32_t)lround(over(reference_hz, clocks));
    }
    return tuning;
}

const char *adf7020_tuning_fault(const radio_tuning_t *tuning)
{
    double mhz = tuning->frequency_hz / 1e6;
    if (mhz > 0 && !(mhz >= 431 && mhz <= 478) && !(mhz >= 862 && mhz <= 956)) {
        return "its bands are 431 to 478 and 862 to 956 MHz";
    }
    if (tuning->bit_rate_hz > 0 &&
        (tuning->bit_rate_hz < 150 || tuning->bit_rate_hz > RADIO_MAX_BIT_RATE_HZ)) {
        return "its rates are 150 to 200000 bit/s";
    }
    return NULL;
}

// The data sheet's range, taken to be even in decibels.
double adf7020_power_dbm(const adf7020_registers_t *registers)
{
    return -16 + (13 - -16) * get(registers, amplifier_level) / 63.0;
}
