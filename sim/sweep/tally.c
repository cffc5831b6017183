#include "sim/sweep/tally.h"

#include <string.h>

#include "sim/base/text.h"
#include "sim/sweep/table.h"

#define MAX_STRETCHES_SHOWN 8

static const struct {
    const char *status;
    const char *word;
    bool ends_early;
} endings[ENDING_COUNT] = {
    {"passed", "passed", false},    {"failed", "failed", false}, {"crashed", "crashed", true},
    {"bad_input", "refused", true}, {DIED_STATUS, "died", true},
};

tally_t tally_start(arena_t *arena, const plan_t *plan)
{
    tally_t tally = {arena, .plan = plan};
    for (size_t i = 0; i < plan->factor_count; i++) {
        if (!factor_is_drawn(&plan->factors[i])) {
            tally.fails_at_level[i] = ARENA_ARRAY(arena, bool, plan->factors[i].level_count);
        }
    }
    return tally;
}

bool tally_add(tally_t *tally, size_t index, const char *status, const char *message)
{
    tally->total++;
    for (size_t i = 0; i < ENDING_COUNT; i++) {
        if (strcmp(endings[i].status, status) == 0 && tally->counts[i]++ == 0) {
            tally->examples[i] = arena_printf(tally->arena, "case %zu: %s", index + 1, message);
        }
    }
    bool has_passed = strcmp(status, status_name(STATUS_PASSED)) == 0;
    picks_t picks = plan_picks(tally->plan, index);
    for (size_t i = 0; !has_passed && i < tally->plan->factor_count; i++) {
        if (tally->fails_at_level[i]) {
            tally->fails_at_level[i][picks.of[i].level] = true;
        }
    }
    return has_passed;
}

const char *tally_text(const tally_t *tally)
{
    arena_t *arena = tally->arena;
    const char *counts =
        arena_printf(arena, "%zu case%s", tally->total, tally->total == 1 ? "" : "s");
    const char *examples = "";
    const char *separator = ":";
    for (size_t i = 0; i < ENDING_COUNT; i++) {
        if (tally->counts[i] == 0) {
            continue;
        }
        counts = arena_printf(arena, "%s%s %zu %s", counts, separator, tally->counts[i],
                              endings[i].word);
        separator = ",";
        if (endings[i].ends_early) {
            examples = arena_printf(arena, "%s  first %s: %s\n", examples, endings[i].word,
                                    tally->examples[i]);
        }
    }
    return arena_printf(arena, "%s\n%s", counts, examples);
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

void tally_print_failures(FILE *stream, const tally_t *tally)
{
    for (size_t i = 0; i < tally->plan->factor_count; i++) {
        const factor_t *factor = &tally->plan->factors[i];
        const bool *fails = tally->fails_at_level[i];
        if (fails && memchr(fails, true, factor->level_count) &&
            memchr(fails, false, factor->level_count)) {
            print_factor(stream, tally->arena, factor, fails);
        }
    }
}
