// Holds the drawn people against real ones: first their pulses, and then the errors that simple
// beat detectors make on them.
#include <stdio.h>
#include <stdlib.h>

#include "tests/people/detectors.h"
#include "tests/people/measures.h"
#include "tests/support/trial.h"

#define USAGE                                                                                      \
    "usage: people_trials [-s FIRST_SEED] [-v]\n"                                                  \
    "  -v  also print each person's figures, as CSV on stderr\n"

#define DETECTOR_COUNT (DETECTOR_KIND_COUNT + 100)
#define RECORD_S 480

typedef struct {
    measures_t measures;
    double errors[DETECTOR_COUNT];
} score_t;

typedef struct {
    const char *name;
    size_t count;
    const char *subject; // or else it is recorded:
    const char *(*recorded)(const char *folder, size_t index);
    double length_s;
    size_t detector_count;

    uint64_t first_seed;
    const score_t *scores; // NULL if it was skipped
} group_t;

enum {
    PATIENTS,
    ADULTS,
    TEXTBOOK,
    RECORDED,
    FIBRILLATING,
    RECORDED_FIBRILLATING,
    RUNNERS,
    GROUP_COUNT,
};

static group_t groups[] = {
    [PATIENTS] = {"patient", 80, "'preset': 'patient'", NULL, RECORD_S, DETECTOR_COUNT},
    [ADULTS] = {"adult", 20, "'preset': 'adult'", NULL, RECORD_S, DETECTOR_KIND_COUNT},
    [TEXTBOOK] = {"human", 10, "'heart_rate_bpm': {'draw': [66, 88, 120]}", NULL, RECORD_S,
                  DETECTOR_COUNT},
    [RECORDED] = {"at hand", 12, NULL, record_in_sinus_rhythm, RECORD_S, DETECTOR_COUNT},
    [FIBRILLATING] = {"fibrillating", 20, "'preset': 'patient', 'rhythm': 'atrial_fibrillation'",
                      NULL, RECORD_S, DETECTOR_KIND_COUNT},
    [RECORDED_FIBRILLATING] = {"fibrillating, at hand", 4, NULL, record_in_fibrillation, RECORD_S,
                               DETECTOR_KIND_COUNT},
    [RUNNERS] = {"running", 10,
                 "'preset': 'adult', 'movement': 'running', 'heart_rate_bpm': {'draw': [110, 160]}",
                 NULL, 120, DETECTOR_KIND_COUNT},
};

// The 5th, 50th and 95th percentiles of 53 BIDMC and 27 CapnoBase records.
static const struct {
    const char *name;
    double real[3];
} rows[] = {
    [RATE_BPM] = {"Heart rate (1/min)", {66, 88, 120}},
    [RISE_MS] = {"Rise from 10 to 90 % (ms)", {64, 82, 126}},
    [WIDTH_PCT] = {"Width at half height (% of the period)", {22, 35, 52}},
    [SECOND_HARMONIC] = {"Second harmonic, over the first", {0.28, 0.45, 0.76}},
    [THIRD_HARMONIC] = {"Third harmonic", {0.06, 0.16, 0.30}},
    [INTERVAL_DEVIATION_PCT] = {"Deviation of regular intervals (%)", {0.8, 2.3, 8.0}},
    [INTERVAL_CORRELATION] = {"Their correlation with the one before", {-0.09, 0.71, 0.97}},
    [RMSSD_MS] = {"RMSSD of all intervals (ms)", {3, 21, 178}},
    [EARLY_BEATS_PCT] = {"Early beats (%)", {0, 0, 10.9}},
    [HEIGHT_DEVIATION_PCT] = {"Deviation of heights (%)", {3.8, 14.5, 34}},
    [SLOW_HEIGHT_DEVIATION_PCT] = {"Of their median over 21 beats (%)", {1.2, 6.5, 18.8}},
    [SMALL_PULSES_PCT] = {"Pulses under half the median (%)", {0, 1.1, 8.4}},
    [MISSHAPEN_PCT] = {"Misshapen pulses in a regular rhythm (%)", {0, 1.2, 9.7}},
    [CLIPPED_PCT] = {"Seconds with clipping (%)", {0, 0.2, 5.1}},
    [BREATHING_HEIGHT_PCT] = {"Breathing moves the height (%)", {1.1, 3.6, 10.2}},
    [BREATHING_BASELINE_PCT] = {"The baseline (% of a pulse)", {0.8, 5.5, 18.2}},
    [BREATHING_INTERVAL_PCT] = {"The interval (%)", {0.1, 0.5, 3.5}},
    [WANDER_PCT] = {"Other wander (% of a pulse)", {2.1, 11.1, 25}},
};

// Errors in 1000 beats of detectors of these kinds: on those 80 records, on 19 of atrial
// fibrillation (MIMIC PERform) and on 5 of runners' wrists (Jarchi and Casson).
static const struct {
    const char *name;
    double at_rest, fibrillating, running;
} real_errors[] = {
    [FIXED_THRESHOLD] = {"Fixed threshold", 23, 101, 956},
    [HALF_OF_THE_SWING] = {"Half of the last swing", 45, 180, 739},
    [ZERO_CROSSING] = {"Zero crossing", 42, 159, 780},
    [SLOPE_SUM] = {"Slope sum", 30, 165, 736},
    [SHARE_OF_THE_PEAK] = {"A share of the recent peak", 48, 260, 787},
};

static bool has_missed;

static void hold(bool holds, const char *name, const char *what)
{
    if (!holds) {
        fprintf(stderr, "missed: %s: %s\n", name, what);
        has_missed = true;
    }
}

// One number from each person's score. It is named by its place in the first person's.
static numbers_t *column(const group_t *group, const double *first)
{
    numbers_t *values = list();
    for (size_t i = 0; group->scores && i < group->count; i++) {
        numbers_add(values, *(const double *)((const char *)first + i * sizeof(score_t)));
    }
    return values;
}

static double percentile(size_t group, measure_t which, double percent)
{
    const score_t *scores = groups[group].scores;
    if (!scores) {
        return NAN;
    }
    numbers_t *values = column(&groups[group], &scores->measures.values[which]);
    return percent == 50 ? median(values) : quantile(values, percent / 100);
}

static double errors(size_t group, size_t detector)
{
    const score_t *scores = groups[group].scores;
    return scores ? mean(column(&groups[group], &scores->errors[detector])) : NAN;
}

static bool run_person(const void *context, size_t job, void *result, problem_t *problem)
{
    const group_t *group = context;
    score_t *score = result;
    record_t record;
    const char *subject =
        group->subject ? group->subject : group->recorded(getenv("VITALRIG_RECORDINGS"), job);
    if (!record_make(&record, subject, group->first_seed + job, group->length_s, problem)) {
        return false;
    }
    score->measures = measure(&record);
    if (group->recorded) { // its size is arbitrary, so it is given that of the textbook pulse
        subject = TEXT("%s, 'pulse_strength': %g", subject,
                       percentile(TEXTBOOK, HEIGHT, 50) / score->measures.values[HEIGHT]);
        if (!record_make(&record, subject, 1, group->length_s, problem)) {
            return false;
        }
    }
    for (size_t i = 0; i < group->detector_count; i++) {
        detector_t detector = detector_at(i);
        score->errors[i] = detector_errors(&detector, &record);
    }
    return true;
}

static void print_range(size_t group, measure_t which)
{
    printf(" %.3g / %.3g / %.3g |", percentile(group, which, 5), percentile(group, which, 50),
           percentile(group, which, 95));
}

// Well inside: no further from the real median than half way to either end of the real range.
static void compare_pulses(void)
{
    puts("| Measure | Real | `patient` | `adult` | `human` | 12 records at hand "
         "|\n|---|---|---|---|---|---|");
    for (measure_t i = 0; i < COUNT_OF(rows); i++) {
        const double *real = rows[i].real;
        printf("| %s | %g / %g / %g |", rows[i].name, real[0], real[1], real[2]);
        print_range(PATIENTS, i);
        printf(" %.3g | %.3g | %.3g |\n", percentile(ADULTS, i, 50), percentile(TEXTBOOK, i, 50),
               percentile(RECORDED, i, 50));
        double middle = percentile(PATIENTS, i, 50);
        hold(middle >= (real[0] + real[1]) / 2 && middle <= (real[1] + real[2]) / 2, rows[i].name,
             "the median is not well inside the real range");
    }
    size_t second_peaks = 0;
    for (size_t i = 0; i < groups[PATIENTS].count; i++) {
        second_peaks += groups[PATIENTS].scores[i].measures.values[SECOND_PEAK_PCT] > 1;
    }
    printf("| People with a second peak | 10 of 80 | %zu of 80 | | | |\n", second_peaks);
    printf("| Swing on A0 (counts) | |");
    print_range(PATIENTS, SWING_COUNTS);
    double swing = percentile(TEXTBOOK, SWING_COUNTS, 50);
    printf(" %.3g | %.3g | |\n", percentile(ADULTS, SWING_COUNTS, 50), swing);
    hold(fabs(percentile(PATIENTS, SWING_COUNTS, 50) / swing - 1) < 0.15, "swing",
         "unlike human's");
}

static void print_heights(const char *name, size_t index)
{
    const group_t *group = &groups[index];
    printf("| %s |", name);
    for (size_t i = 0; i < FILLING_COUNT; i++) {
        printf(" %.2f |", median(column(group, &group->scores->measures.heights[i])));
    }
    putchar('\n');
}

static void compare_fibrillation(void)
{
    puts("\n| Interval before, over the usual | 0.5 | 0.65 | 0.75 | 0.85 | 1 | 1.2 | 1.3-2 |\n"
         "|---|---|---|---|---|---|---|---|\n"
         "| Height, BIDMC | 0.30 | 0.39 | 0.65 | 0.82 | 1 | 1.19 | 1.38 |");
    print_heights("`patient`", PATIENTS);
    puts("| In fibrillation, MIMIC PERform | 0.42 | 0.57 | 0.67 | 0.83 | 1.02 | 1.21 | 1.33 |");
    print_heights("`patient` in fibrillation", FIBRILLATING);

    printf("\n| In fibrillation | Real | `patient` |\n|---|---|---|\n"
           "| Deviation of intervals (%%) | 15 / 20 / 44 |");
    print_range(FIBRILLATING, ALL_INTERVALS_DEVIATION_PCT);
    printf("\n| Deviation of heights (%%) | 24 / 41 / 62 |");
    print_range(FIBRILLATING, HEIGHT_DEVIATION_PCT);
    putchar('\n');
}

static bool is_within_twice(double one, double other)
{
    return one >= other / 2 && one <= 2 * other;
}

static void compare_detectors(void)
{
    puts("\n| Errors in 1000 beats | 80 records | `patient` | `adult` | `human` | 12 at hand | "
         "Fibrillation | `patient` | 4 at hand | Running | `adult` |\n"
         "|---|---|---|---|---|---|---|---|---|---|---|");
    for (size_t i = 0; i < DETECTOR_KIND_COUNT; i++) {
        printf("| %s | %g | %.0f | %.0f | %.0f | %.0f | %g | %.0f | %.0f | %g | %.0f |\n",
               real_errors[i].name, real_errors[i].at_rest, errors(PATIENTS, i), errors(ADULTS, i),
               errors(TEXTBOOK, i), errors(RECORDED, i), real_errors[i].fibrillating,
               errors(FIBRILLATING, i), errors(RECORDED_FIBRILLATING, i), real_errors[i].running,
               errors(RUNNERS, i));
        hold(is_within_twice(errors(PATIENTS, i), real_errors[i].at_rest), real_errors[i].name,
             "its errors are not within a factor of 2 of the real ones");
    }
}

// Of the detectors with random settings, by their errors. Ties share their ranks.
static numbers_t *ranks(size_t group)
{
    numbers_t *all = list();
    numbers_t *ranked = list();
    for (size_t i = DETECTOR_KIND_COUNT; i < DETECTOR_COUNT; i++) {
        numbers_add(all, errors(group, i));
    }
    for (size_t i = 0; i < all->count; i++) {
        double rank = 0;
        for (size_t k = 0; k < all->count; k++) {
            rank += (all->items[k] < all->items[i]) + 0.5 * (all->items[k] == all->items[i]);
        }
        numbers_add(ranked, rank);
    }
    return ranked;
}

static double compare_ranking(size_t group)
{
    size_t close = 0;
    for (size_t i = DETECTOR_KIND_COUNT; i < DETECTOR_COUNT; i++) {
        close += is_within_twice(errors(group, i), errors(RECORDED, i));
    }
    double agreement = correlation(ranks(group), ranks(RECORDED));
    printf("| `%s` | %.2f | %zu |\n", groups[group].name, agreement, close);
    return agreement;
}

static void print_people(const group_t *group)
{
    for (const score_t *score = group->scores; score < group->scores + group->count; score++) {
        fprintf(stderr, "\"%s\"", group->name);
        for (size_t i = 0; i < MEASURE_COUNT; i++) {
            fprintf(stderr, ",%.3g", score->measures.values[i]);
        }
        for (size_t i = 0; i < group->detector_count; i++) {
            fprintf(stderr, ",%.1f", score->errors[i]);
        }
        fputc('\n', stderr);
    }
}

int main(int argc, char **argv)
{
    trial_options_t options;
    if (!trial_read_options(&options, 'v', argc, argv) || options.every != 1 || *options.only) {
        fputs(USAGE, stderr);
        return 2;
    }
    const char *recordings = getenv("VITALRIG_RECORDINGS");
    for (group_t *group = groups; group < groups + GROUP_COUNT; group++) {
        if (group->recorded && !(recordings && *recordings)) {
            printf("skipped the records %s: VITALRIG_RECORDINGS is unset\n", group->name);
            continue;
        }
        group->first_seed = options.first_seed;
        group->scores = trial_run_jobs(test_arena(), group->name, run_person, group, group->count,
                                       sizeof(score_t));
        if (!group->scores) {
            return 1;
        }
        if (options.has_flag) {
            print_people(group);
        }
    }
    compare_pulses();
    compare_fibrillation();
    compare_detectors();
    if (groups[RECORDED].scores) {
        puts("\n| 100 detectors, against the 12 records at hand | Rank correlation | Within a "
             "factor "
             "of 2 |\n|---|---|---|");
        compare_ranking(TEXTBOOK);
        hold(compare_ranking(PATIENTS) >= 0.8, "ranking", "the correlation is under 0.8");
    }
    return has_missed;
}
