#include "sim/mcu/mega/async_timer.h"

#include "sim/mcu/mega/timer_registers.h"

#define TCNT2 0xB2
#define ASSR 0xB6
#define EXCLK 0x40U
#define AS2 0x20U

#define CROSSING_TICKS 2

// For TCCR2A, TCCR2B, TCNT2, OCR2A and OCR2B.
static const uint8_t busy_flags[ASYNC_REGISTER_COUNT] = {0x02, 0x01, 0x10, 0x08, 0x04};

static void on_crossed(void *context)
{
    const async_write_t *write = context;
    timer_registers_write(write->timer, write->address, write->value);
}

static void write_timer(void *context, unsigned address, uint8_t value)
{
    async_timer_t *async = context;
    bus_t *bus = async->timer->bus;
    async_write_t *write = &async->writes[address - async->timer->layout->address];
    write->value = value;
    if (!(async->control & AS2)) {
        if (timer_is_powered(async->timer)) {
            on_crossed(write);
        }
    } else if (write->event.planned) {
        bus_warn(bus, "a Timer2 register was written while its busy flag in ASSR was set; the chip "
                      "may corrupt it");
    } else {
        scheduler_plan_ns(&bus->scheduler, &write->event,
                          crystal_tick_ns(bus, crystal_tick(bus) + CROSSING_TICKS));
    }
}

static uint8_t read_timer(void *context, unsigned address)
{
    const async_timer_t *async = context;
    const async_write_t *write = &async->writes[address - async->timer->layout->address];
    return write->event.planned && address != TCNT2 ? write->value
                                                    : timer_registers_read(async->timer, address);
}

static cycle_t steady_until(void *context, unsigned address)
{
    (void)address;
    const async_timer_t *async = context;
    return timer_next_tick_cycle(async->timer, 0);
}

static uint8_t read_status(void *context, unsigned address)
{
    (void)address;
    const async_timer_t *async = context;
    uint8_t status = async->control;
    for (size_t i = 0; i < ASYNC_REGISTER_COUNT; i++) {
        status = with_bits(status, busy_flags[i], async->writes[i].event.planned);
    }
    return status;
}

static void write_status(void *context, unsigned address, uint8_t value)
{
    (void)address;
    async_timer_t *async = context;
    if ((value ^ async->control) & AS2) {
        timer_set_clocked(async->timer, false);
        prescaler_init(async->prescaler, async->timer->bus, value & AS2);
        timer_set_clocked(async->timer, timer_is_powered(async->timer));
    }
    async->control = value & (EXCLK | AS2);
    bus_switch_load(async->timer->bus, LOAD_WATCH_CRYSTAL, async->control == AS2);
}

void async_timer_init(async_timer_t *async, timer_unit_t *timer, prescaler_t *prescaler)
{
    *async = (async_timer_t){.timer = timer, .prescaler = prescaler};
    bus_switch_load(timer->bus, LOAD_WATCH_CRYSTAL, false);
    for (unsigned i = 0; i < ASYNC_REGISTER_COUNT; i++) {
        async->writes[i] =
            (async_write_t){timer, timer->layout->address + i,
                            .event = {.fire = on_crossed, .context = &async->writes[i]}};
    }
    bus_claim(timer->bus, timer->layout->address, ASYNC_REGISTER_COUNT,
              (register_hooks_t){async, read_timer, write_timer, .steady_until = steady_until});
    bus_claim(
        timer->bus, ASSR, 1,
        (register_hooks_t){async, read_status, write_status, .steady_until = bus_always_steady});
}
