#include "sim/mcu/core/pads.h"

#include <string.h>

static void deliver(pads_t *pads, size_t index)
{
    delayed_input_t input = pads->delayed[index];
    pads->delayed_count--;
    memmove(&pads->delayed[index], &pads->delayed[index + 1],
            (pads->delayed_count - index) * sizeof input);
    pads->input_changed(pads->context, input.pin, input.is_high);
}

void pads_deliver_due(pads_t *pads, int64_t time_ns)
{
    while (pads_next_input_ns(pads) <= time_ns) {
        deliver(pads, 0);
    }
}

// An older edge of this pin must not arrive after a newer one.
static void deliver_early(pads_t *pads, int pin)
{
    for (size_t i = 0; i < pads->delayed_count;) {
        if (pads->delayed[i].pin == pin) {
            deliver(pads, i);
        } else {
            i++;
        }
    }
}

static void hear_net(void *context, int64_t time_ns)
{
    pad_t *pad = context;
    pads_t *pads = pad->pads;
    bool was_high = pad->is_high;
    pad->is_high = net_is_high(pad->driver.net);
    if (!pads->is_ahead) {
        deliver_early(pads, pad->pin);
        pads->input_changed(pads->context, pad->pin, pad->is_high);
    } else if (pad->is_high != was_high) {
        if (pads->delayed_count == PADS_MAX_DELAYED) {
            deliver(pads, 0);
        }
        pads->delayed[pads->delayed_count++] =
            (delayed_input_t){time_ns + MCU_MAX_LEAD_NS, pad->pin, pad->is_high};
    }
}

void pads_init(pads_t *pads, arena_t *arena, const mcu_host_t *host, double vcc_v)
{
    pads->host = host;
    for (int pin = 0; pin < MCU_MAX_PINS; pin++) {
        pad_t *pad = &pads->items[pin];
        *pad = (pad_t){pads, .pin = pin};
        net_t *net = net_create(arena, vcc_v);
        net_attach(net, &pad->driver, "the firmware");
        net_listen_closely(net, hear_net, pad);
    }
}

void pads_drive(pads_t *pads, int pin, pad_drive_t drive, int64_t time_ns)
{
    pad_t *pad = &pads->items[pin];
    if (drive == pad->drive) {
        return;
    }
    pad->drive = drive;
    pads->host->pin_changed(pads->host->context, pin, drive == PAD_DRIVES_HIGH, time_ns);
    if (pad->drive >= PAD_DRIVES_LOW) {
        net_drive_level(&pad->driver, pad->drive == PAD_DRIVES_HIGH, time_ns);
    } else if (pad->drive == PAD_PULLS_UP) {
        net_pull_up(&pad->driver, time_ns);
    } else {
        net_release(&pad->driver, time_ns);
    }
}
