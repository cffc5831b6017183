#include "sim/mcu/mega/peripherals.h"

#include "sim/mcu/mega/unmodelled.h"

#define MCUCR 0x55
#define PUD 0x10U
#define IVSEL 0x02U
#define PRR0 0x64

static bool runs(const peripherals_t *all, clocks_t clock, register_bit_t power)
{
    return (all->clocks & clock) && !bus_bit_is_set(&all->bus, power);
}

void peripherals_set_clocks(peripherals_t *all, clocks_t clocks)
{
    const chip_t *chip = all->chip;
    all->clocks = clocks;
    timers_set_clocks(&all->timers, clocks);
    adc_set_clocked(&all->adc, runs(all, CLOCK_ADC, chip->adc->power));
    for (size_t i = 0; i < chip->usart_count; i++) {
        usart_set_clocked(&all->usarts[i], runs(all, CLOCK_IO, chip->usarts[i].power));
    }
    spi_set_clocked(&all->spi, runs(all, CLOCK_IO, chip->singles->spi.power));
    twi_set_clocked(&all->twi, runs(all, CLOCK_IO, chip->singles->twi.power));
    externals_set_clocked(&all->externals, clocks & CLOCK_IO);
    comparator_set_clocked(&all->comparator, clocks & CLOCK_IO);
}

static double module_ma_per_mhz(const peripherals_t *all, register_bit_t power,
                                const clocked_current_t *current)
{
    return bus_bit_is_set(&all->bus, power) ? 0 : clocked_ma_per_mhz(current, all->bus.core->vcc_v);
}

static void supply_modules(peripherals_t *all)
{
    const chip_t *chip = all->chip;
    const currents_t *currents = chip->currents;
    double adc = module_ma_per_mhz(all, chip->adc->power, &currents->adc);
    double sum = adc + module_ma_per_mhz(all, chip->singles->spi.power, &currents->spi) +
                 module_ma_per_mhz(all, chip->singles->twi.power, &currents->twi);
    for (size_t i = 0; i < chip->timer_count; i++) {
        sum += module_ma_per_mhz(all, chip->timers[i].power, &currents->timers[i]);
    }
    for (size_t i = 0; i < chip->usart_count; i++) {
        sum += module_ma_per_mhz(all, chip->usarts[i].power, &currents->usarts[i]);
    }
    supply_t *supply = &all->bus.core->supply;
    supply->modules = (running_modules_t){.all_ma_per_mhz = sum, .adc_ma_per_mhz = adc};
    supply_update(supply, bus_now_ns(&all->bus));
}

static void write_power_reduction(void *context, unsigned address, uint8_t value)
{
    (void)address;
    (void)value;
    peripherals_t *all = context;
    peripherals_set_clocks(all, all->clocks);
    supply_modules(all);
}

static void write_mcu_control(void *context, unsigned address, uint8_t value)
{
    (void)address;
    peripherals_t *all = context;
    ports_disable_pull_ups(&all->ports, value & PUD);
    if (all->chip->has_bods) {
        brown_out_note_control(&all->brown_out, &all->bus, value);
    }
    if (value & IVSEL) {
        bus_warn(&all->bus,
                 "moving the interrupt vectors is not modelled; they stay at the start of flash");
    }
}

static void init_cleared_by_reset(peripherals_t *all)
{
    const chip_t *chip = all->chip;
    const singles_layout_t *singles = chip->singles;
    bus_t *bus = &all->bus;
    ports_t *ports = &all->ports;
    all->clocks = CLOCKS_ALL;
    divider_init(&all->divider, bus);
    externals_init(&all->externals, ports, &singles->externals);
    pin_changes_init(&all->pin_changes, ports, &singles->pin_changes);
    timers_init(&all->timers, bus, ports, chip);
    adc_init(&all->adc, bus, ports, chip->adc);
    comparator_init(&all->comparator, &singles->comparator, &all->adc, &all->timers.captures[1]);
    for (size_t i = 0; i < chip->usart_count; i++) {
        usart_init(&all->usarts[i], ports, &chip->usarts[i], (int)i);
    }
    spi_init(&all->spi, ports, &singles->spi, &all->attached.spi_bus);
    twi_init(&all->twi, ports, &singles->twi, &all->attached.twi_waveform);
    supply_modules(all);
}

static void init_attached(attached_t *attached, bus_t *bus, const singles_layout_t *layout)
{
    const pads_t *pads = &bus->core->pads;
    attached->spi_bus.nets =
        (spi_nets_t){pads_net(pads, layout->spi.clock_pin), pads_net(pads, layout->spi.mosi_pin),
                     pads_net(pads, layout->spi.miso_pin)};
    attached->twi_bus.sda = pads_net(pads, layout->twi.data_pin);
    attached->twi_bus.scl = pads_net(pads, layout->twi.clock_pin);
    twi_waveform_init(&attached->twi_waveform, bus, &attached->twi_bus);
}

void peripherals_init(peripherals_t *all, arena_t *arena, core_t *core, const chip_t *chip)
{
    bus_t *bus = &all->bus;
    all->chip = chip;
    bus_init(bus, core);
    ports_init(&all->ports, bus, chip);
    init_attached(&all->attached, bus, chip->singles);
    eeprom_init(&all->eeprom, arena, bus, chip->singles->eeprom_vector);
    watchdog_init(&all->watchdog, bus, chip->singles->watchdog_vector, RESET_BY_POWER, 0);
    init_cleared_by_reset(all);
    for (size_t i = 0; i < chip->usart_count; i++) {
        usart_input_init(&all->attached.usart_inputs[i], &all->usarts[i].receiver);
    }
    unmodelled_init(bus);
    bus_claim(bus, MCUCR, 1, (register_hooks_t){all, .write = write_mcu_control});
    bus_claim(bus, PRR0, 2, (register_hooks_t){all, .write = write_power_reduction});
}

void peripherals_reset(peripherals_t *all, reset_cause_t cause, int64_t end_ns)
{
    unsigned earlier_flags = cause == RESET_BY_POWER ? 0 : all->watchdog.reset_flags;
    ports_reset(&all->ports);
    spi_master_stop(&all->spi.master); // a device may be in the middle of an answer
    bus_reset(&all->bus);
    init_cleared_by_reset(all);
    eeprom_reset(&all->eeprom, cause == RESET_BY_POWER);
    watchdog_init(&all->watchdog, &all->bus, all->watchdog.vector, earlier_flags | cause, end_ns);
}
