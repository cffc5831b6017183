#include "sim/mcu/mega/bus.h"

#include "sim/image/opcode.h"

void bus_init(bus_t *bus, core_t *core)
{
    *bus = (bus_t){.core = core, .scheduler = {.core = core}, .interrupts = {.core = core}};
}

void bus_reset(bus_t *bus)
{
    scheduler_reset(&bus->scheduler);
    bus->interrupts = (interrupts_t){.core = bus->core};
}

// simavr's clock stands at the start of the instruction while it calls a hook.
static cycle_t access_cycle(const avr_t *avr, uint16_t opcode)
{
    bool in_first_cycle = opcode_is_in_or_out(opcode) || opcode_is_sbis_or_sbic(opcode);
    return avr->cycle + (in_first_cycle ? 0 : 1);
}

static uint8_t on_read(avr_t *avr, avr_io_addr_t address, void *context)
{
    const bus_slot_t *slot = context;
    scheduler_advance(&slot->bus->scheduler, access_cycle(avr, opcode_at(avr->flash, avr->pc)));
    return slot->hooks.read(slot->hooks.context, address);
}

static void on_write(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context)
{
    const bus_slot_t *slot = context;
    uint16_t opcode = opcode_at(avr->flash, avr->pc);
    scheduler_advance(&slot->bus->scheduler, access_cycle(avr, opcode) + 1);
    if (!bus_is_powered(slot->bus, slot->hooks.power)) {
        return;
    }
    if (slot->hooks.ones_act && opcode_is_sbi_or_cbi(opcode)) {
        value &= (uint8_t)(1U << (opcode & 7));
    }
    avr->data[address] = value;
    slot->hooks.write(slot->hooks.context, address, value);
}

void bus_claim(bus_t *bus, unsigned address, unsigned count, register_hooks_t hooks)
{
    avr_t *avr = bus->core->avr;
    for (unsigned i = AVR_DATA_TO_IO(address); count > 0; i++, count--) {
        bus->slots[i] = (bus_slot_t){bus, hooks};
        avr->io[i].r.c = hooks.read ? on_read : NULL;
        avr->io[i].w.c = on_write;
        avr->io[i].r.param = avr->io[i].w.param = &bus->slots[i];
    }
}

cycle_t bus_always_steady(void *context, unsigned address)
{
    (void)context, (void)address;
    return NEVER_CYCLE;
}

cycle_t bus_steady_until(void *context, unsigned address)
{
    bus_t *bus = context;
    const register_hooks_t *hooks = &bus->slots[AVR_DATA_TO_IO(address)].hooks;
    scheduler_advance(&bus->scheduler, bus->core->avr->cycle);
    return hooks->steady_until ? hooks->steady_until(hooks->context, address) : 0;
}

void bus_halt_processor(bus_t *bus, cycle_t cycles)
{
    bus->core->avr->cycle += cycles;
    core_stop_by(bus->core, 0); // the batch's own count does not know of these cycles
}
