#include "sim/discover/wiring/fittings.h"

#include <stdlib.h>
#include <string.h>

static bool is_same(const char *one, const char *other)
{
    return one && other ? strcmp(one, other) == 0 : one == other;
}

fitting_t *fittings_find(fittings_t *fittings, const char *name)
{
    for (size_t i = 0; i < fittings->count; i++) {
        if (is_same(fittings->items[i].name, name)) {
            return &fittings->items[i];
        }
    }
    return NULL;
}

bool fittings_put(fittings_t *fittings, fitting_t fitting)
{
    fitting_t *place = fittings_find(fittings, fitting.name);
    if (!place && fittings->count == MAX_FITTINGS) {
        return false;
    }
    bool is_new = !place || !is_same(place->base, fitting.base) ||
                  !is_same(place->board, fitting.board) || !is_same(place->action, fitting.action);
    *(place ? place : &fittings->items[fittings->count++]) = fitting;
    return is_new;
}

void fittings_remove(fittings_t *fittings, const char *name)
{
    fitting_t *place = fittings_find(fittings, name);
    if (place) {
        fittings->count--;
        memmove(place, place + 1,
                (size_t)(fittings->items + fittings->count - place) * sizeof *place);
    }
}

const char *search_free_name(const search_t *search, const char *name)
{
    const char *free_name = name;
    for (int number = 2; json_member(json_member(search->board, "blocks"), free_name) ||
                         json_member(json_member(search->board, "parts"), free_name) ||
                         json_member(json_member(search->board, "probes"), free_name);
         number++) {
        free_name = arena_printf(search->arena, "%s_%d", name, number);
    }
    return free_name;
}

fitting_t search_part(const search_t *search, const char *name, const char *words,
                      const char *format, ...)
{
    char keys[2000] = "";
    va_list arguments;
    va_start(arguments, format);
    text_append(keys, sizeof keys, format, arguments);
    va_end(arguments);
    return (fitting_t){name, words,
                       .board =
                           arena_printf(search->arena, "{\"parts\": {\"%s\": {%s}}}", name, keys)};
}

const json_t *search_bench(const search_t *search, const fittings_t *fittings)
{
    arena_t *arena = search->arena;
    const json_t *bench = search->bench;
    for (const fitting_t *item = fittings->items; item < fittings->items + fittings->count;
         item++) {
        bench = item->base ? bench_with_base(arena, bench, item->base) : bench;
        bench = item->board ? bench_with(arena, bench, "{\"board\": %s}", item->board) : bench;
        bench = item->action ? bench_with_item(arena, bench, "actions", "%s", item->action) : bench;
    }
    return bench;
}

observation_t *search_open(const search_t *search, const fittings_t *fittings, problem_t *problem)
{
    observation_t *seen =
        observation_open(search->request, search_bench(search, fittings), problem);
    if (seen) {
        seen->pulses_analog_inputs = true;
        seen->pulsed_pin = search->pulsed_pin;
    }
    return seen;
}

observation_t *search_try(const search_t *search, const fittings_t *fittings, int64_t until_ns)
{
    problem_t ignored;
    observation_t *trial = search_open(search, fittings, &ignored);
    if (trial) {
        observation_until(trial, until_ns);
    }
    return trial;
}

void search_close(search_t *search, observation_t *seen)
{
    search->simulated_s += seen ? s_from_ns(observation_now_ns(seen)) : 0;
    observation_close(seen);
}

// 1 or -1 if the second name is the next or the previous after the first, and otherwise 0.
static long step_between(const char *one, const char *other)
{
    size_t length = strcspn(one, "0123456789");
    if (strncmp(one, other, length) != 0) {
        return 0;
    }
    long step = strtol(other + length, NULL, 10) - strtol(one + length, NULL, 10);
    return labs(step) == 1 ? step : 0;
}

const char *pins_in_words(arena_t *arena, const watched_pin_t *const *pins, size_t count)
{
    long step = count > 2 ? step_between(pins[0]->name, pins[1]->name) : 0;
    const char *list = pins[0]->name;
    for (size_t i = 1; i < count; i++) {
        step = step == step_between(pins[i - 1]->name, pins[i]->name) ? step : 0;
        list = arena_printf(arena, "%s%s%s", list, i + 1 < count ? ", " : " and ", pins[i]->name);
    }
    return step ? arena_printf(arena, "%s to %s", pins[0]->name, pins[count - 1]->name) : list;
}
