#include "sim/mcu/watch.h"

#include "sim/image/opcode.h"
#include "sim/mcu/internal.h"

#define REGISTER_COUNT 32

// A compiler tests a bit this soon after it has read the port.
#define MAX_INSTRUCTIONS_TO_TEST 12

#define EXTERNAL_CLOCK_SELECT 6 // or 7, for the other edge

#define OPCODE_LPM 0x9004 // lpm Rd, Z
#define OPCODE_IN 0xB000  // in Rd, 0
#define DESTINATION_BITS 0x01F0U
#define LPM_EXTRA_CYCLES 2

pad_drive_t mcu_pin_drive(const mcu_t *mcu, int pin)
{
    return mcu->core.pads.items[pin].drive;
}

static bool has_own_interrupt(const peripherals_t *all, int pin)
{
    bool has_one = false;
    for (unsigned i = 0; i < all->chip->externals.count; i++) {
        has_one |= all->chip->externals.pins[i] == pin && all->externals.enabled >> i & 1;
    }
    for (size_t i = 0; i < all->timers.count; i++) {
        const timer_unit_t *timer = &all->timers.units[i];
        has_one |= timer->layout->capture_pin == pin && timer->enabled & COUNTER_CAPTURE;
        has_one |= timer->layout->clock_pin == pin &&
                   (timer->control_b & TIMER_CLOCK_SELECT) >= EXTERNAL_CLOCK_SELECT;
    }
    return has_one;
}

static bool has_change_interrupt(const pin_changes_t *changes, int pin)
{
    for (unsigned group = 0; group < changes->layout->group_count; group++) {
        for (unsigned bit = 0; bit < PORT_WIDTH && changes->enabled >> group & 1; bit++) {
            if (changes->layout->pins[group][bit] == pin) {
                return changes->groups[group].watched >> bit & 1;
            }
        }
    }
    return false;
}

mcu_pin_use_t mcu_pin_use(const mcu_t *mcu, int pin)
{
    mcu_pin_use_t use = {.drive = mcu_pin_drive(mcu, pin)};
    if (mcu->machine && pin < PORT_PIN_COUNT) {
        const peripherals_t *all = &mcu->machine->all;
        for (size_t i = 0; i < OVERRIDE_COUNT; i++) {
            use.is_overridden |=
                all->ports.ports[pin / PORT_WIDTH].overridden[i] >> pin % PORT_WIDTH & 1;
        }
        use.has_own_interrupt = has_own_interrupt(all, pin);
        use.has_change_interrupt = has_change_interrupt(&all->pin_changes, pin);
    }
    return use;
}

double mcu_adc_reference_v(const mcu_t *mcu)
{
    switch (mcu->machine ? mcu->machine->all.adc.route.reference : REFERENCE_SUPPLY) {
    case REFERENCE_1V1:
        return BANDGAP_V;
    case REFERENCE_2V56:
        return HIGH_REFERENCE_V;
    default:
        return mcu->core.vcc_v;
    }
}

bool mcu_adc_is_unasked(const mcu_t *mcu)
{
    return mcu->machine && mcu->machine->all.adc.input.unwanted;
}

// What is known of a register in the instructions after a read of a port.
typedef struct {
    bool has_port;
    unsigned rotation; // of the port's bits in it, to the right
    uint8_t value;     // otherwise; 0 if it is not known
} content_t;

static unsigned port_bits(content_t content, unsigned mask)
{
    return content.has_port ? (mask * 0x101U << content.rotation % 8) >> 8 & 0xFFU : 0;
}

// Returns the bits of the port that the instruction tests, or else follows it.
static unsigned follow(content_t *registers, uint16_t opcode)
{
    content_t *to = &registers[opcode >> 4 & 0x1F];
    const content_t *from = &registers[(opcode & 0xF) | (opcode >> 5 & 0x10)];
    content_t *upper = &registers[16 + (opcode >> 4 & 0xF)];
    uint8_t constant = (uint8_t)((opcode & 0xF) | (opcode >> 4 & 0xF0));
    if ((opcode & 0xFC00) == 0x2000) { // and; with itself, it comes before a test of the sign
        return to == from ? port_bits(*to, 0x80)
                          : port_bits(*to, from->value) | port_bits(*from, to->value);
    }
    if ((opcode & 0xF000) == 0x7000) { // andi
        return port_bits(*upper, constant);
    }
    if ((opcode & 0xFC08) == 0xFC00 || (opcode & 0xFE08) == 0xFA00) { // sbrc, sbrs, bst
        return port_bits(*to, 1U << (opcode & 7));
    }
    if ((opcode & 0xFC00) == 0x2C00) { // mov
        *to = *from;
    } else if ((opcode & 0xF000) == 0xE000) { // ldi
        *upper = (content_t){.value = constant};
    } else if ((opcode & 0xFE0F) == 0x9402) { // swap
        to->rotation += 4;
    } else if ((opcode & 0xFE0C) == 0x9404) { // asr, lsr, ror
        to->rotation++;
    }
    return 0;
}

// The bits of the port that the running instruction is after; 0 if that is not plain.
static unsigned tested_bits(const avr_t *avr)
{
    uint32_t pc = avr->pc;
    uint16_t opcode = opcode_at(avr->flash, pc);
    if (opcode_is_sbis_or_sbic(opcode)) {
        return 1U << (opcode & 7);
    }
    content_t registers[REGISTER_COUNT];
    for (size_t i = 0; i < REGISTER_COUNT; i++) {
        registers[i] = (content_t){.has_port = i == (opcode >> 4 & 0x1FU), .value = avr->data[i]};
    }
    unsigned bits = 0;
    for (int i = 0; i < MAX_INSTRUCTIONS_TO_TEST && !bits && !opcode_ends_straight_line(opcode) &&
                    pc + 6 <= avr->flashend;
         i++) {
        pc += opcode_has_second_word(opcode) ? 4 : 2;
        opcode = opcode_at(avr->flash, pc);
        bits = follow(registers, opcode);
    }
    return bits;
}

typedef struct {
    const port_t *port;
    avr_io_read_t read;
    void *read_context;
    mcu_pin_read_t tell;
    void *context;
} watched_port_t;

static uint8_t on_port_read(avr_t *avr, avr_io_addr_t address, void *context)
{
    const watched_port_t *watched = context;
    const port_t *port = watched->port;
    uint8_t value = watched->read(avr, address, watched->read_context);
    if (!opcode_is_sbi_or_cbi(opcode_at(avr->flash, avr->pc))) {
        unsigned bits = tested_bits(avr);
        // Of a whole port, the inputs with a pull-up are surely meant.
        bits = (bits ? bits : port->pulled_up) & port->bits & ~(unsigned)port->output;
        for (; bits; bits &= bits - 1) {
            watched->tell(watched->context, port->first_pin + __builtin_ctz(bits),
                          bus_now_ns(port->ports->bus));
        }
    }
    return value;
}

void mcu_watch_pin_reads(mcu_t *mcu, mcu_pin_read_t read, void *context)
{
    for (size_t i = 0; mcu->machine && i < PORT_COUNT; i++) {
        const port_t *port = &mcu->machine->all.ports.ports[i];
        if (port->bits) {
            avr_t *avr = mcu->core.avr;
            unsigned io = AVR_DATA_TO_IO(port->address);
            watched_port_t *watched = ARENA_NEW(mcu->arena, watched_port_t);
            *watched = (watched_port_t){port, avr->io[io].r.c, avr->io[io].r.param, read, context};
            avr->io[io].r.c = on_port_read;
            avr->io[io].r.param = watched;
        }
    }
}

void mcu_watch_twi(mcu_t *mcu, twi_tap_t tap)
{
    for (twi_bus_t *bus = mcu->twi_buses; bus; bus = bus->next) {
        bus->slaves.tap = tap;
    }
}

typedef struct {
    bus_t *bus;
    mcu_lookup_t tell;
    void *context;
} watched_flash_t;

static uint8_t on_lookup(avr_t *avr, avr_io_addr_t io_address, void *context)
{
    (void)io_address;
    const watched_flash_t *watched = context;
    uint16_t address = (uint16_t)(avr->data[R_ZL] | avr->data[R_ZH] << 8);
    watched->tell(watched->context, avr->pc, address);
    bus_halt_processor(watched->bus, LPM_EXTRA_CYCLES);
    return avr->flash[address];
}

// simavr has no hook for LPM, and tracing is slow. So each becomes a read of a reserved register.
void mcu_watch_lookups(mcu_t *mcu, mcu_lookup_t lookup, void *context)
{
    core_t *core = &mcu->core;
    if (!mcu->machine || core->avr->io[0].r.c) {
        return;
    }
    watched_flash_t *watched = ARENA_NEW(mcu->arena, watched_flash_t);
    *watched = (watched_flash_t){&mcu->machine->all.bus, lookup, context};
    avr_register_io_read(core->avr, AVR_IO_TO_DATA(0), on_lookup, watched);
    const image_t *image = core->image;
    for (size_t i = 0; i < image->function_count; i++) {
        const image_function_t *function = &image->functions[i];
        uint64_t end = (uint64_t)function->address + function->size;
        for (uint32_t pc = function->address; pc + 2 <= end && pc + 2 <= image->flash_size;) {
            uint16_t opcode = opcode_at(image->flash, pc);
            uint8_t *copies[] = {core->avr->flash, core->trapped_flash};
            for (size_t j = 0; j < COUNT_OF(copies); j++) {
                if (copies[j] && (opcode & ~DESTINATION_BITS) == OPCODE_LPM) {
                    copies[j][pc] = opcode & DESTINATION_BITS & 0xFF;
                    copies[j][pc + 1] = (uint8_t)((OPCODE_IN | (opcode & DESTINATION_BITS)) >> 8);
                }
            }
            pc += opcode_has_second_word(opcode) ? 4 : 2;
        }
    }
}
