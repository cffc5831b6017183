#include "sim/discover/choice.h"

#include <math.h>

#include "sim/base/progress.h"
#include "sim/study/workers.h"

// Each costs a simulated minute or more.
#define MAX_TRIED 8
#define MAX_TRIED_SECOND 3
#define LEAST_LIKELIHOOD 0.02 // beside the first
// The same for firmware that seems to pass on its samples and no more.
#define LEAST_LIKELIHOOD_AFTER_ECHO 0.18
#define HIGHEST_RATIO_OF_MISSES 1.05

typedef struct {
    readings_t readings;
    bool is_dropped; // for good, so that the number of workers changes nothing
    bool is_valid;
    problem_t problem;
} attempt_t;

typedef struct search {
    const chooser_t *chooser;
    const candidate_t *candidates;
    choice_t *choice;
    bool (*is_worth_trying)(const choice_t *choice, const candidate_t *candidate);
    bool (*is_better)(const choice_t *choice, const readings_t *readings);
    size_t count;
    attempt_t *attempts;
    progress_t progress;
    bool is_over;
} search_t;

certainty_t choice_certainty(const readings_t *readings)
{
    certainty_t best = CERTAINTY_NONE;
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        best = readings->found[vital].certainty > best ? readings->found[vital].certainty : best;
    }
    return best;
}

static bool moves(const readings_t *readings, vital_t vital)
{
    return readings->found[vital].certainty >= CERTAINTY_MOVES;
}

// A firmware that counts too many beats sees the signal well, and the fault is its own. One that
// counts too few may have a threshold for another kind of module.
static bool may_miss_beats(const readings_t *readings)
{
    vital_t vital = moves(readings, VITAL_RATE)    ? VITAL_RATE
                    : moves(readings, VITAL_BEATS) ? VITAL_BEATS
                                                   : VITAL_BREATH_RATE;
    return readings->found[vital].ratio < HIGHEST_RATIO_OF_MISSES;
}

static bool may_suit_better(const choice_t *choice, const candidate_t *candidate)
{
    const candidate_t *chosen = &choice->candidate;
    certainty_t certainty = choice_certainty(&choice->readings);
    if (!choice->is_made || certainty < CERTAINTY_MOVES) {
        return certainty > CERTAINTY_NONE || !choice->readings.echo[0] ||
               candidate->likelihood >= LEAST_LIKELIHOOD_AFTER_ECHO * chosen->likelihood;
    }
    // The rate does not tell which LED is the red one.
    if (candidate->gives_spo2 && (chosen->gives_spo2 || candidate->is_named)) {
        return choice->readings.found[VITAL_SPO2].certainty < CERTAINTY_FOLLOWS &&
               (!chosen->gives_spo2 || candidate->likelihood >= chosen->likelihood);
    }
    bool is_of_its_kind = candidate->family == chosen->family || !chosen->is_family_named;
    return certainty < CERTAINTY_FOLLOWS && is_of_its_kind &&
           (candidate->is_named || may_miss_beats(&choice->readings));
}

// Once the heart rate is sure, a run may end before a slower sign has been seen to move.
static bool is_alive(const readings_t *readings, vital_t vital)
{
    const found_reading_t *found = &readings->found[vital];
    return moves(readings, vital) || (found->certainty && fabs(found->ratio - 1) < 0.2);
}

static bool brings_more(const choice_t *choice, const readings_t *readings)
{
    bool gains = false;
    bool loses = false;
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        gains |= is_alive(readings, vital) && !is_alive(&choice->readings, vital);
        loses |= !moves(readings, vital) && moves(&choice->readings, vital);
    }
    return gains && !loses;
}

static bool suits_better(const choice_t *choice, const readings_t *readings)
{
    const readings_t *chosen = &choice->readings;
    certainty_t certainty = choice_certainty(readings);
    if (!choice->is_made || certainty != choice_certainty(chosen)) {
        return !choice->is_made || certainty > choice_certainty(chosen);
    }
    return moves(readings, VITAL_SPO2) && readings->score > chosen->score;
}

static bool may_bring_more(const choice_t *choice, const candidate_t *candidate)
{
    const readings_t *readings = &choice->readings;
    if (candidate->family == FAMILY_BREATH) {
        return candidate->is_family_named && !is_alive(readings, VITAL_BREATH_RATE);
    }
    return !moves(readings, VITAL_RATE) && !moves(readings, VITAL_BEATS) &&
           (candidate->is_family_named || choice_certainty(readings) < CERTAINTY_MOVES);
}

static void try_candidate(void *context, worker_job_t job)
{
    const search_t *search = context;
    const candidate_t *candidate = &search->candidates[job.index];
    attempt_t *attempt = &search->attempts[job.index];
    if (!attempt->is_dropped) {
        arena_t arena = {0};
        attempt->is_valid =
            readings_find(&arena, search->chooser->request, candidate->bench,
                          search->chooser->checks, &attempt->readings, &attempt->problem);
        arena_release(&arena);
    }
}

static bool weigh_candidate(void *context, worker_job_t job, problem_t *problem)
{
    search_t *search = context;
    choice_t *choice = search->choice;
    const candidate_t *candidate = &search->candidates[job.index];
    const attempt_t *attempt = &search->attempts[job.index];
    progress_count(&search->progress);
    if (!attempt->is_dropped) {
        if (job.death) {
            return FAIL(problem, "the process that tried the firmware died: %s", job.death);
        }
        // A later one may just not fit, as on a pin that a part has.
        if (!attempt->is_valid && !choice->is_made) {
            *problem = attempt->problem;
            return false;
        }
        choice->tried_count += attempt->is_valid;
        if (attempt->is_valid && search->is_better(choice, &attempt->readings)) {
            *choice = (choice_t){*candidate, attempt->readings, true, choice->tried_count};
        }
    }
    search->is_over = true;
    for (size_t i = job.index + 1; i < search->count; i++) {
        search->attempts[i].is_dropped |= !search->is_worth_trying(choice, &search->candidates[i]);
        search->is_over &= search->attempts[i].is_dropped;
    }
    return !search->is_over;
}

static bool search_through(search_t *search, const candidates_t *candidates, size_t most,
                           problem_t *problem)
{
    arena_t *arena = search->chooser->arena;
    candidate_t *kept = ARENA_ARRAY(arena, candidate_t, most);
    for (size_t i = 0; i < candidates->count && search->count < most; i++) {
        const candidate_t *candidate = &candidates->items[i];
        if (candidate->likelihood >= LEAST_LIKELIHOOD * kept[0].likelihood &&
            search->is_worth_trying(search->choice, candidate)) {
            kept[search->count++] = *candidate;
        }
    }
    search->candidates = kept;
    search->attempts = workers_shared_memory(arena, most * sizeof(attempt_t), problem);
    search->progress = progress_start((double)search->count, "sensors tried, at most");
    workers_t workers = {search,
                         search->count,
                         search->chooser->worker_count,
                         search->chooser->worker_count,
                         try_candidate,
                         .collect = weigh_candidate};
    problem_t failure = {""};
    bool ok = search->attempts && (workers_run(&workers, &failure) || search->is_over);
    progress_clear(&search->progress);
    *problem = ok || !search->attempts ? *problem : failure;
    return ok;
}

bool choice_improve(const chooser_t *chooser, const candidates_t *candidates, choice_t *choice,
                    problem_t *problem)
{
    search_t search = {chooser, .choice = choice, .is_worth_trying = may_suit_better,
                       .is_better = suits_better};
    return search_through(&search, candidates, MAX_TRIED, problem);
}

bool choice_add_second(const chooser_t *chooser, const candidates_t *candidates, choice_t *choice,
                       problem_t *problem)
{
    search_t search = {chooser, .choice = choice, .is_worth_trying = may_bring_more,
                       .is_better = brings_more};
    return search_through(&search, candidates, MAX_TRIED_SECOND, problem);
}
