#include "sim/scenario/millis.h"

#include <string.h>

#include "sim/scenario/fields.h"
#include "sim/scenario/loader.h"

// Timer0 counts to 256, with a prescaler of 64.
#define CYCLES_PER_OVERFLOW 16384.0

// What millis() and micros() count in, in Arduino's core and in that for the ATtinys.
static const char *const millis_names[] = {"timer0_millis", "millis_timer_millis", NULL};
static const char *const overflow_names[] = {"timer0_overflow_count", "millis_timer_overflow_count",
                                             NULL};

static const image_variable_t *find_counter(const image_t *image, const char *const *names)
{
    for (; *names; names++) {
        for (size_t i = 0; i < image->variable_count; i++) {
            const image_variable_t *variable = &image->variables[i];
            if (strcmp(variable->name, *names) == 0 && variable->size == sizeof(uint32_t)) {
                return variable;
            }
        }
    }
    return NULL;
}

bool millis_is_in(const image_t *image)
{
    return find_counter(image, millis_names) && image_function_named(image, "main");
}

static void preset_counter(const scope_t *scope, const char *const *names, double counts_to_wrap)
{
    const image_variable_t *counter = find_counter(scope->image, names);
    uint32_t count = (uint32_t)-llround(counts_to_wrap);
    uint8_t bytes[] = {(uint8_t)count, (uint8_t)(count >> 8), (uint8_t)(count >> 16),
                       (uint8_t)(count >> 24)};
    if (counter) {
        node_preset_variable(scope->node, counter, bytes);
    }
}

bool millis_preset(loader_t *loader, const json_t *wraps_at_s, double clock_hz)
{
    const scope_t *scope = loader->scope;
    if (!wraps_at_s) {
        return true;
    }
    if (!field_check_number(&(field_t){.unit = "s", .min = 0.001, .max = MAX_TIME_S}, wraps_at_s,
                            loader->problem)) {
        return false;
    }
    if (!millis_is_in(scope->image)) {
        return JSON_FAIL(loader->problem, wraps_at_s,
                         "%s names no counter of millis(); it takes a sketch, or its .elf",
                         scope->image->path);
    }
    preset_counter(scope, millis_names, wraps_at_s->number * 1000);
    preset_counter(scope, overflow_names, wraps_at_s->number * clock_hz / CYCLES_PER_OVERFLOW);
    return true;
}
