#include "sim/mcu/mega/twi_waveform.h"

// Each period of SCL has four steps.
enum {
    SET_DATA,
    RAISE_CLOCK,
    MAKE_CONDITION, // SDA falls for a start, or rises for a stop
    LOWER_CLOCK,
    STEPS_PER_PERIOD
};

#define ACKNOWLEDGE_BIT 8

static void set_line(const twi_waveform_t *waveform, net_t *net, net_driver_t *driver, bool is_high)
{
    int64_t now_ns = bus_now_ns(waveform->bus);
    if (!net_is_joined(net)) {
        net_draw(net, is_high ? NET_DRAWN_HIGH : NET_DRAWN_LOW, now_ns);
        return;
    }
    if (!driver->net) {
        net_attach(net, driver, "the TWI");
    }
    if (is_high) {
        net_pull_up(driver, now_ns);
    } else {
        net_drive_level(driver, false, now_ns);
    }
}

static void set_data(twi_waveform_t *waveform, bool is_high)
{
    set_line(waveform, waveform->devices->sda, &waveform->sda, is_high);
}

static void set_clock(twi_waveform_t *waveform, bool is_high)
{
    set_line(waveform, waveform->devices->scl, &waveform->scl, is_high);
}

// What the master, or the device that it speaks to, puts on SDA in this period.
static bool data_level(const twi_waveform_t *waveform, unsigned bit)
{
    const twi_operation_t *operation = &waveform->operation;
    const twi_slaves_t *slaves = &waveform->devices->slaves;
    int64_t now_ns = bus_now_ns(waveform->bus);
    bool is_reading = slaves->phase == TWI_READING;
    if (operation->action != TWI_SHIFTING) {
        return operation->action == TWI_STARTING;
    }
    if (bit == ACKNOWLEDGE_BIT) {
        return !(is_reading ? operation->acknowledges
                            : twi_slaves_would_acknowledge(slaves, operation->byte, now_ns));
    }
    return (is_reading ? twi_slaves_peek(slaves, now_ns) : operation->byte) << bit & 0x80;
}

static void plan_step(twi_waveform_t *waveform)
{
    cycle_t period_cycles = waveform->operation.period_cycles;
    unsigned step = waveform->step;
    bus_plan_after(waveform->bus, &waveform->event,
                   period_cycles * (step + 1) / STEPS_PER_PERIOD -
                       period_cycles * step / STEPS_PER_PERIOD);
}

static void take_step(void *context)
{
    twi_waveform_t *waveform = context;
    twi_action_t action = waveform->operation.action;
    switch (waveform->step % STEPS_PER_PERIOD) {
    case SET_DATA:
        set_data(waveform, data_level(waveform, waveform->step / STEPS_PER_PERIOD));
        break;
    case RAISE_CLOCK:
        set_clock(waveform, true);
        waveform->heard = waveform->heard << 1 | net_is_high(waveform->devices->sda);
        break;
    case MAKE_CONDITION:
        if (action != TWI_SHIFTING) {
            set_data(waveform, action == TWI_STOPPING);
        }
        break;
    default:
        set_clock(waveform, false);
    }
    // The very last step is left to twi_waveform_finish().
    if (++waveform->step < twi_periods(action) * STEPS_PER_PERIOD - 1) {
        plan_step(waveform);
    }
}

static bool is_wanted(const twi_waveform_t *waveform)
{
    return net_is_watched(waveform->devices->sda) || net_is_watched(waveform->devices->scl);
}

void twi_waveform_begin(twi_waveform_t *waveform, twi_operation_t operation)
{
    waveform->operation = operation;
    waveform->step = waveform->heard = 0;
    if (is_wanted(waveform)) {
        plan_step(waveform);
    }
}

void twi_waveform_finish(twi_waveform_t *waveform)
{
    if (waveform->step > 0 && waveform->operation.action != TWI_STOPPING) {
        set_clock(waveform, false);
    }
}

void twi_waveform_idle(twi_waveform_t *waveform)
{
    scheduler_cancel(&waveform->bus->scheduler, &waveform->event);
    if (is_wanted(waveform)) {
        set_data(waveform, true);
        set_clock(waveform, true);
    }
}

static void release_line(net_t *net, net_driver_t *driver, int64_t now_ns)
{
    net_draw(net, NET_NOT_DRAWN, now_ns);
    if (driver->net) {
        net_release(driver, now_ns);
    }
}

void twi_waveform_release(twi_waveform_t *waveform)
{
    int64_t now_ns = bus_now_ns(waveform->bus);
    scheduler_cancel(&waveform->bus->scheduler, &waveform->event);
    release_line(waveform->devices->sda, &waveform->sda, now_ns);
    release_line(waveform->devices->scl, &waveform->scl, now_ns);
}

void twi_waveform_init(twi_waveform_t *waveform, bus_t *bus, twi_bus_t *devices)
{
    *waveform = (twi_waveform_t){bus, devices, .event = {.fire = take_step, .context = waveform}};
}
