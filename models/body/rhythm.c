#include "models/body/rhythm.h"

#include "models/random.h"

// Assumption: how much of its displacement an event hands on.
#define DISPLACEMENT_MEMORY 0.7

// Away from zero, so that no event falls on the edge of a run that lasts a whole number of them.
#define FIRST_PHASE 0.25

void rhythm_start(const void *settings, void *state, const initial_t *initial)
{
    (void)settings;
    *(rhythm_t *)state =
        (rhythm_t){.seed = initial->seed, .phase_left = FIRST_PHASE, .next_ns = NEVER_NS};
}

int64_t rhythm_deadline_ns(const void *settings, const void *state, const step_t *step)
{
    (void)settings, (void)step;
    return ((const rhythm_t *)state)->next_ns;
}

// An interval is the difference of two displacements, whose variance is 2 / (1 + memory) times
// that of the fresh random part.
double rhythm_draw_interval(rhythm_t *rhythm, double variation_pct)
{
    double fresh = variation_pct / 100 * sqrt((1 + DISPLACEMENT_MEMORY) / 2) *
                   random_normal(rhythm->seed, rhythm->count);
    double change = (DISPLACEMENT_MEMORY - 1) * rhythm->displacement + fresh;
    change = fmax(change, SHORTEST_INTERVAL - 1);
    rhythm->displacement += change;
    return 1 + change;
}

bool rhythm_advance(rhythm_t *rhythm, double per_min, const step_t *step)
{
    double rate_hz = per_min / 60;
    rhythm->phase_left -= (rhythm->rate_hz + rate_hz) / 2 * step->dt_s;
    rhythm->rate_hz = rate_hz;
    return step->now_ns >= rhythm->next_ns;
}

void rhythm_fire(rhythm_t *rhythm, double next_interval)
{
    rhythm->phase_left += next_interval;
    rhythm->count++;
}

void rhythm_schedule(rhythm_t *rhythm, int64_t now_ns)
{
    rhythm->next_ns = NEVER_NS;
    if (rhythm->rate_hz * MAX_TIME_S > fabs(rhythm->phase_left)) {
        int64_t wait_ns = ns_from_s(rhythm->phase_left / rhythm->rate_hz);
        rhythm->next_ns = now_ns + (wait_ns > 0 ? wait_ns : 1);
    }
}
