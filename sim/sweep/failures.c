#include "sim/sweep/failures.h"

#include <string.h>

#include "sim/base/text.h"

#define MAX_STRETCHES_SHOWN 8

failures_t failures_start(arena_t *arena, const plan_t *plan)
{
    failures_t failures = {.plan = plan};
    for (size_t i = 0; i < plan->factor_count; i++) {
        if (!factor_is_drawn(&plan->factors[i])) {
            failures.at_level[i] = ARENA_ARRAY(arena, bool, plan->factors[i].level_count);
        }
    }
    return failures;
}

void failures_add(failures_t *failures, size_t index)
{
    picks_t picks = plan_picks(failures->plan, index);
    for (size_t i = 0; i < failures->plan->factor_count; i++) {
        if (failures->at_level[i]) {
            failures->at_level[i][picks.of[i].level] = true;
        }
    }
}

static void print_level(FILE *stream, arena_t *arena, const char *lead, const factor_t *factor,
                        size_t level)
{
    fputs(lead, stream);
    write_plain(stream, factor_text(arena, factor, factor_level(factor, level)));
}

// Neighbours in a range make one stretch; a list need not be in order.
static void print_factor(FILE *stream, arena_t *arena, const factor_t *factor, const bool *fails)
{
    fputs("  failures only at ", stream);
    write_plain(stream, factor->path);
    size_t shown = 0;
    for (size_t level = 0; level < factor->level_count; level++) {
        if (!fails[level]) {
            continue;
        }
        if (shown == MAX_STRETCHES_SHOWN) {
            fputs(", ...", stream);
            break;
        }
        print_level(stream, arena, shown++ ? ", " : " = ", factor, level);
        size_t first = level;
        while (factor->kind == FACTOR_RANGE && level + 1 < factor->level_count &&
               fails[level + 1]) {
            level++;
        }
        if (level > first) {
            print_level(stream, arena, " to ", factor, level);
        }
    }
    fputc('\n', stream);
}

void failures_print(FILE *stream, arena_t *arena, const failures_t *failures)
{
    for (size_t i = 0; i < failures->plan->factor_count; i++) {
        const factor_t *factor = &failures->plan->factors[i];
        const bool *fails = failures->at_level[i];
        if (fails && memchr(fails, true, factor->level_count) &&
            memchr(fails, false, factor->level_count)) {
            print_factor(stream, arena, factor, fails);
        }
    }
}
