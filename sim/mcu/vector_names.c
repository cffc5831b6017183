#include "sim/mcu/vector_names.h"

#include "models/units.h"

// In these, the place of a vector that lies before the first wraps around to a large number.

static const char *timer_vector(arena_t *arena, const chip_t *chip, unsigned vector)
{
    static const char *const events[] = {"CAPT", "COMPA", "COMPB", "COMPC"};
    for (size_t i = 0; i < chip->timer_count; i++) {
        const timer_layout_t *timer = &chip->timers[i];
        unsigned place = vector - timer->first_vector;
        unsigned overflow = timer->compare_count + timer->wide;
        if (place <= overflow) {
            return arena_printf(arena, "TIMER%zu_%s", i,
                                place == overflow ? "OVF" : events[place + !timer->wide]);
        }
    }
    return NULL;
}

static const char *usart_vector(arena_t *arena, const chip_t *chip, unsigned vector)
{
    static const char *const events[] = {"RX", "UDRE", "TX"};
    for (size_t i = 0; i < chip->usart_count; i++) {
        unsigned place = vector - chip->usarts[i].receive_vector;
        if (place < COUNT_OF(events)) {
            return chip->usart_count == 1 ? arena_printf(arena, "USART_%s", events[place])
                                          : arena_printf(arena, "USART%zu_%s", i, events[place]);
        }
    }
    return NULL;
}

static const char *single_vector(arena_t *arena, const chip_t *chip, unsigned vector)
{
    const singles_layout_t *singles = chip->singles;
    if (vector - 1 < singles->externals.count) {
        return arena_printf(arena, "INT%u", vector - 1);
    }
    if (vector - singles->pin_changes.first_vector < singles->pin_changes.group_count) {
        return arena_printf(arena, "PCINT%u", vector - singles->pin_changes.first_vector);
    }
    const struct {
        unsigned vector;
        const char *name;
    } names[] = {
        {singles->spi.vector, "SPI_STC"},     {singles->twi.vector, "TWI"},
        {singles->watchdog_vector, "WDT"},    {singles->comparator.vector, "ANALOG_COMP"},
        {singles->eeprom_vector, "EE_READY"}, {chip->adc->vector, "ADC"},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (names[i].vector == vector) {
            return names[i].name;
        }
    }
    return NULL;
}

const char *vector_name(arena_t *arena, const chip_t *chip, unsigned vector)
{
    const char *name = NULL;
    if (chip) {
        name = timer_vector(arena, chip, vector);
        name = name ? name : usart_vector(arena, chip, vector);
        name = name ? name : single_vector(arena, chip, vector);
    }
    return name ? arena_printf(arena, "%s_vect", name)
                : arena_printf(arena, "interrupt %u", vector);
}
