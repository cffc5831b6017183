#include "sim/mcu/stock/guards.h"

#include <avr_extint.h>
#include <string.h>

#define USB_PLL_ADDRESS 0x49 // harmless, and start-up code waits for it to lock

static void on_cut_off_write(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context)
{
    avr->data[address] = value;
    if (value != 0) {
        core_warn(context, avr->cycle, "USB is not modelled");
    }
}

// simavr's USB controller prints and asserts when firmware misuses it.
static void cut_off(core_t *core, const avr_io_t *io)
{
    avr_t *avr = core->avr;
    for (int i = 0; i < MAX_IOs; i++) {
        if (avr->io[i].r.param == io) {
            avr->io[i].r.c = NULL;
        }
        if (avr->io[i].w.param == io && AVR_IO_TO_DATA(i) != USB_PLL_ADDRESS) {
            avr->io[i].w.c = on_cut_off_write;
            avr->io[i].w.param = core;
        }
    }
}

void stock_guards_install(core_t *core)
{
    for (const avr_io_t *io = core->avr->io_port; io; io = io->next) {
        if (strcmp(io->kind, "usb") == 0) {
            cut_off(core, io);
        }
    }
    stock_guards_renew(core->avr);
}

// Otherwise a low pin is polled every cycle, enabled or not, from memory that is never freed.
void stock_guards_renew(avr_t *avr)
{
    for (int number = 0; number < EXTINT_COUNT; number++) {
        avr_extint_set_strict_lvl_trig(avr, (uint8_t)number, 0);
    }
}
