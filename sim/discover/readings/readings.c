#include "sim/discover/readings/readings.h"

#include "sim/bench/bench.h"
#include "sim/discover/readings/candidates.h"
#include "sim/discover/readings/following.h"

static void name_signal(const run_t *run, vital_t vital, found_reading_t *found)
{
    static const char *const names[VITAL_COUNT] = {"rate", "beats", "spo2", "breath_rate"};
    snprintf(found->signal, sizeof found->signal, "%s", names[vital]);
    for (int i = 2; timeline_find(run->scenario->timeline, found->signal) != NO_SIGNAL ||
                    json_member(json_member(json_member(run->scenario->document, "board"), "parts"),
                                found->signal);
         i++) {
        snprintf(found->signal, sizeof found->signal, "%s_%d", names[vital], i);
    }
}

bool readings_find(arena_t *arena, const scenario_request_t *request, const json_t *bench,
                   const json_t *checks, readings_t *readings, problem_t *problem)
{
    bench = bench_with(arena, bench, "{\"subject\": %s}", following_subject(arena));
    transcript_t *transcript =
        transcript_start(arena, request, bench, checks, FOLLOWING_LONGEST_S, problem);
    if (!transcript) {
        return false;
    }
    const run_t *run = transcript->run;
    for (bool needs_time = true; needs_time && !run->has_ended;) {
        transcript_extend(transcript, following_next_look_s(transcript->end_s));
        arena_t scratch = {0};
        needs_time = candidates_choose(&scratch, transcript, readings);
        arena_release(&scratch);
    }
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        if (readings->found[vital].probe[0]) {
            name_signal(run, vital, &readings->found[vital]);
        }
    }
    readings->has_crashed = run->has_ended && run->outcome->status == STATUS_CRASHED;
    readings->simulated_s = transcript->end_s;
    return true;
}

const json_t *readings_adopt(arena_t *arena, const readings_t *readings, const json_t *bench,
                             report_t reports[VITAL_COUNT])
{
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        const found_reading_t *found = &readings->found[vital];
        reports[vital] = (report_t){0};
        if (found->certainty != CERTAINTY_NONE) {
            reports[vital] = (report_t){.certainty = found->certainty,
                                        .signal = arena_printf(arena, "%s", found->signal),
                                        .where = arena_printf(arena, "%s", found->where),
                                        .ready_s = found->ready_s,
                                        .period_s = found->period_s};
        }
        if (found->probe[0]) {
            bench = bench_with(arena, bench, "{\"board\": {\"probes\": {\"%s\": %s}}}",
                               found->signal, found->probe);
        }
    }
    return bench;
}
