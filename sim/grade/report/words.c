#include "sim/grade/report/words.h"

#include "sim/grade/report/changes.h"

const vital_words_t card_vitals[VITAL_COUNT] = {
    [VITAL_RATE] = {"heart_rate", "heart rate", "1/min", "1/min"},
    [VITAL_BEATS] = {"beats", "beats", "", ""},
    [VITAL_SPO2] = {"spo2", "SpO2", "%", "points"},
    [VITAL_BREATH_RATE] = {"breath_rate", "breath rate", "1/min", "1/min"},
};

const certainty_words_t card_certainties[CERTAINTY_FOLLOWS + 1] = {
    [CERTAINTY_NONE] = {"none", "not found"},
    [CERTAINTY_NAMED] = {"named", "a guess: it did not move with the truth"},
    [CERTAINTY_MOVES] = {"moves", "likely: it moved with the truth, but was often wrong"},
    [CERTAINTY_FOLLOWS] = {"follows", "sure: it followed the truth"},
};

const char *const card_trial_statuses[TRIAL_SKIPPED + 1] = {"passed", "failed", "skipped"};

static const char *tally(arena_t *arena, const card_t *card)
{
    size_t counts[TRIAL_SKIPPED + 1] = {0};
    for (size_t i = 0; i < card->trial_count; i++) {
        counts[card->trials[i].status]++;
    }
    size_t failed = counts[TRIAL_FAILED], run = counts[TRIAL_PASSED] + failed;
    if (run == 0) {
        return card->device->trouble ? "no trial could be run"
                                     : "nothing was judged: every trial was skipped";
    }
    const char *text = arena_printf(arena, "%zu of %zu trial%s %s", failed ? failed : run, run,
                                    run == 1 ? "" : "s", failed ? "failed" : "passed");
    if (!failed && card->device->trouble) {
        text = arena_printf(arena, "no reading follows the truth, though %s", text);
    }
    return counts[TRIAL_SKIPPED]
               ? arena_printf(arena, "%s, %zu skipped", text, counts[TRIAL_SKIPPED])
               : text;
}

const char *card_verdict(arena_t *arena, const card_t *card)
{
    if (!card->changes) {
        return tally(arena, card);
    }
    size_t worse = card->changes->worse_count;
    const char *count =
        worse ? arena_printf(arena, "%zu thing%s", worse, worse == 1 ? " is" : "s are")
              : "nothing is";
    return arena_printf(arena, "%s worse than in the baseline; %s", count, tally(arena, card));
}
