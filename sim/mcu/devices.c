#include "sim/mcu/devices.h"

#include <assert.h>

#include "sim/mcu/internal.h"

bool mcu_check_takes_devices(const mcu_t *mcu, problem_t *problem)
{
    return mcu->mega ||
           FAIL(problem,
                "SPI and TWI devices need an ATmega328P, 1284P or 2560, or a relative of theirs");
}

bool mcu_attach_spi(mcu_t *mcu, int bus, const spi_device_t *device, problem_t *problem)
{
    int pin = device->select_pin;
    if (pin != MCU_NO_PIN && (pin >= PORT_PIN_COUNT || !mcu_pin_name(mcu, pin))) {
        return FAIL(problem, "an SPI device must be selected by a port pin");
    }
    if (!mcu_check_takes_devices(mcu, problem)) {
        return false;
    }
    if (bus < SPI_MAIN_BUS || bus >= mcu_serial_port_count(mcu)) {
        return FAIL(problem, "the chip has no USART%d to use as an SPI bus", bus);
    }
    attached_t *attached = &mcu->mega->all.attached;
    spi_slaves_t *slaves =
        bus == SPI_MAIN_BUS ? &attached->spi_slaves : &attached->usart_slaves[bus];
    return spi_slaves_add(slaves, &mcu->mega->all.ports, device, problem);
}

bool mcu_clock_spi(mcu_t *mcu, const spi_controller_t *controller, problem_t *problem)
{
    assert(controller->clock_hz > 0);
    if (!mcu_check_takes_devices(mcu, problem)) {
        return false;
    }
    peripherals_t *all = &mcu->mega->all;
    return spi_burst_start(&all->attached.spi_burst, &all->spi, controller) ||
           FAIL(problem, "another master is already clocking the SPI");
}

spi_pins_t mcu_spi_pins(const mcu_t *mcu)
{
    if (!mcu->chip) {
        return (spi_pins_t){MCU_NO_PIN, MCU_NO_PIN, MCU_NO_PIN};
    }
    const spi_layout_t *layout = &mcu->chip->singles->spi;
    return (spi_pins_t){layout->clock_pin, layout->mosi_pin, layout->miso_pin};
}

void mcu_stop_spi(mcu_t *mcu)
{
    if (mcu->mega) {
        spi_burst_stop(&mcu->mega->all.attached.spi_burst);
    }
}

device_timer_t *mcu_add_timer(mcu_t *mcu, arena_t *arena, device_ring_t ring, void *context)
{
    scheduler_t *scheduler =
        mcu->mega ? &mcu->mega->all.bus.scheduler : stock_scheduler(mcu->stock);
    return device_timer_create(arena, scheduler, ring, context);
}

bool mcu_attach_twi(mcu_t *mcu, const twi_device_t *device, problem_t *problem)
{
    return mcu_check_takes_devices(mcu, problem) &&
           twi_slaves_add(&mcu->mega->all.attached.twi_slaves, device, problem);
}
