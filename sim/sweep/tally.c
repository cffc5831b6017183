#include "sim/sweep/tally.h"

#include <string.h>

#include "sim/sweep/table.h"

static const struct {
    const char *status;
    const char *word;
    bool is_mishap;
} endings[ENDING_COUNT] = {
    {"passed", "passed", false},    {"failed", "failed", false}, {"crashed", "crashed", true},
    {"bad_input", "refused", true}, {DIED_STATUS, "died", true},
};

void tally_add(arena_t *arena, tally_t *tally, size_t index, const char *status,
               const char *message)
{
    tally->total++;
    for (size_t i = 0; i < ENDING_COUNT; i++) {
        if (strcmp(endings[i].status, status) == 0 && tally->counts[i]++ == 0) {
            tally->examples[i] = arena_printf(arena, "case %zu: %s", index + 1, message);
        }
    }
}

const char *tally_text(arena_t *arena, const tally_t *tally)
{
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
        if (endings[i].is_mishap) {
            examples = arena_printf(arena, "%s  first %s: %s\n", examples, endings[i].word,
                                    tally->examples[i]);
        }
    }
    return arena_printf(arena, "%s\n%s", counts, examples);
}
