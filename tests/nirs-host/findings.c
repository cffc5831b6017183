// Where the thesis's outcome is not reproduced, the limits hold ours, so that the manual stays
// true.
#include "tests/nirs-host/findings.h"

#include <math.h>

#define ALL 0, INFINITY
#define MINUTES(from, to) 60.0 * (from), 60.0 * (to)
#define MEAN(...) spread_of(run, __VA_ARGS__).mean
#define MIN(...) spread_of(run, __VA_ARGS__).min
#define MAX(...) spread_of(run, __VA_ARGS__).max
#define COUNT(...) spread_of(run, __VA_ARGS__).count
#define SCATTER(...) spread_of(run, __VA_ARGS__).deviation

#define WAVEFORM_SAMPLES 400

// The share of the records whose pulse is within 10 %.
static double right_pulses_pct(const trial_run_t *run, double from_s, double to_s)
{
    double right = 0;
    for (size_t i = 0; i < run->count; i++) {
        const double *row = run->rows[i];
        right +=
            row[TIME] >= from_s && row[TIME] < to_s && fabs(row[PULSE] / row[TRUE_RATE] - 1) <= 0.1;
    }
    return 100 * right / COUNT(TIME, from_s, to_s);
}

// The last time at which a column is further than `margin` from `normal`.
static double last_away_s(const trial_run_t *run, int column, double normal, double margin)
{
    double last_s = NAN;
    for (size_t i = 0; i < run->count; i++) {
        last_s = fabs(run->rows[i][column] - normal) > margin ? run->rows[i][TIME] : last_s;
    }
    return last_s;
}

static double swing_counts(const record_t *record, double *middle)
{
    double low = FULL_SCALE;
    double high = 0;
    for (size_t i = 0; i < WAVEFORM_SAMPLES; i++) {
        low = fmin(low, record->values[i].number);
        high = fmax(high, record->values[i].number);
    }
    *middle = (low + high) / 2;
    return high - low;
}

static void field_programme(const trial_run_t *run)
{
    finding("records", (double)run->count, 12, 12);
    finding("the two truths: correlation", correlation(run, TRUE_SATURATION, TRUE_VOLUME), -0.05,
            0.05);
    finding("saturation by two: correlation", correlation(run, SATURATION_2, TRUE_SATURATION), 0.95,
            1);
    finding("by three, with 590 nm", correlation(run, SATURATION_3_590, TRUE_SATURATION), 0.95, 1);
    finding("by three, with 625 nm", correlation(run, SATURATION_3_625, TRUE_SATURATION), 0.95, 1);
    finding("blood volume: correlation", correlation(run, VOLUME, TRUE_VOLUME), 0.95, 1);
    finding("points of saturation for a true one",
            partial_slope(run, SATURATION_2, TRUE_SATURATION, TRUE_VOLUME), 0.85, 1.15);
    finding("volume for a true unit", partial_slope(run, VOLUME, TRUE_VOLUME, TRUE_SATURATION),
            0.85, 1.15);
    finding("cross-talk: points for 10 % more blood",
            0.1 * partial_slope(run, SATURATION_2, TRUE_VOLUME, TRUE_SATURATION), -2, 2);
    finding("cross-talk: % of volume for 10 points",
            1000 * partial_slope(run, VOLUME, TRUE_SATURATION, TRUE_VOLUME), -1, 1);
    finding("pulses within 10 %, %", right_pulses_pct(run, ALL), 100, 100);
    finding("temperature, of a true 33.7 C", MEAN(TEMPERATURE, ALL), 33.5, 34);
}

// From each beat to the steepest fall of the light before the next.
static double fall_delay_s(const trial_run_t *run, const value_t *samples)
{
    double sum_s = 0;
    double count = 0;
    for (size_t beat = 0; beat + 1 < run->beat_count; beat++) {
        double from_s = run->beats_s[beat] - RUN_START_S;
        double to_s = run->beats_s[beat + 1] - RUN_START_S;
        if (from_s < samples[0].time_s || to_s > samples[WAVEFORM_SAMPLES - 1].time_s) {
            continue;
        }
        int steepest = 0;
        double delay_s = NAN;
        for (size_t i = 2; i + 2 < WAVEFORM_SAMPLES; i++) {
            int fall = samples[i - 2].number - samples[i + 2].number;
            if (samples[i].time_s >= from_s && samples[i].time_s < to_s && fall > steepest) {
                steepest = fall;
                delay_s = samples[i].time_s - from_s;
            }
        }
        sum_s += delay_s;
        count++;
    }
    return sum_s / count;
}

static void ecg_check(const trial_run_t *run)
{
    const record_t *records = run->deployment.records;
    double middle;
    finding("from the beat to the steepest fall, s", fall_delay_s(run, records[0].values), 0.25,
            0.4);
    finding("swing after exercise, against rest",
            swing_counts(&records[1], &middle) / swing_counts(&records[0], &middle), 1.1, 1.6);
    finding("pulse at a true 93", run->rows[1][PULSE], 88, 98);
}

static void exercise_bike(const trial_run_t *run)
{
    double plateau = MEAN(SATURATION_2, 130, 180);
    finding("plateau, points, of a true -10", plateau - 75, -12, -8);
    finding("its scatter", SCATTER(SATURATION_2, 130, 180), 0, 1);
    finding("rebound by 200 s, points", MAX(SATURATION_2, 180, 200) - plateau, 3, 10);
    finding("last over a point from rest, s", last_away_s(run, SATURATION_2, 75, 1), 200, 250);
    finding("one count, points", 100 * log10(1 + 1 / run->rows[0][NM_660]) / (2907 * 150e-6), 0.5,
            1);
}

static void stairs(const trial_run_t *run)
{
    finding("dip by two, points, of a true -10", MIN(SATURATION_2, 100, 300) - 75, -11, -4);
    finding("dip by three, with 625 nm", MIN(SATURATION_3_625, 100, 300) - 75, -11, -4);
    finding("drift by two, points", MEAN(SATURATION_2, 600, 700) - 75, -1, 1);
    finding("drift by three, with 625 nm", MEAN(SATURATION_3_625, 600, 700) - 75, -7, -2);
    const double *rest = run->rows[1];
    const double *after = run->rows[4];
    finding("880 nm after the run, %", 100 * (after[NM_880] / rest[NM_880] - 1), -6, -2);
    finding("660 nm", 100 * (after[NM_660] / rest[NM_660] - 1), -12, -6);
    finding("605 nm", 100 * (after[NM_605] / rest[NM_605] - 1), -35, -20);
    finding("590 nm", 100 * (after[NM_590] / rest[NM_590] - 1), -65, -45);
    finding("cytochrome by two, points, of a true -5", after[CYTOCHROME_2] - 75, 5, 15);
    finding("volume, %, of a true 12", 100 * (MAX(VOLUME, ALL) - 1), 10, 17);
    finding("over 2 % from its final value for, min",
            (last_away_s(run, VOLUME, MEAN(VOLUME, 600, 700), 0.02) - 220) / 60, 3, 7);
    finding("right pulses while running, %", right_pulses_pct(run, 100, 220), 0, 0);
    finding("and afterwards, %", right_pulses_pct(run, 220, 700), 80, 100);
}

static void muscle_tensing(const trial_run_t *run)
{
    finding("peak pulse", MAX(PULSE, ALL), 103, 117);
    finding("last over 5 from rest, min after", (last_away_s(run, PULSE, 72, 5) - 125) / 60, 0.5,
            3);
    finding("estimates in three records of effort", COUNT(PULSE, 50, 125), 3, 3);
    finding("deviation in effort, against after it",
            MEAN(PULSE_DEVIATION, 50, 125) / MEAN(PULSE_DEVIATION, 125, 300), 1.5, 20);
}

static void waveform(const trial_run_t *run, double min_crossings, double max_crossings)
{
    const record_t *record = run->deployment.records;
    double middle;
    swing_counts(record, &middle);
    double crossings = 0;
    for (size_t i = 1; i < WAVEFORM_SAMPLES; i++) {
        crossings += (record->values[i].number > middle) != (record->values[i - 1].number > middle);
    }
    double beats = WAVEFORM_SAMPLES / 100.0 * 72 / 60;
    finding("crossings of the middle in a beat", crossings / beats, min_crossings, max_crossings);
    finding("pulse at a true 72", run->rows[0][PULSE], 68, 76);
}

static void awkward(const trial_run_t *run)
{
    waveform(run, 2.2, 10);
}

static void noisy_pulse(const trial_run_t *run)
{
    waveform(run, 1.8, 2.2);
}

static void penguin_baseline(const trial_run_t *run)
{
    finding("880 nm, against a human's 2050 counts", MEAN(NM_880, ALL) / 2050, 0.4, 0.6);
    finding("scatter of saturation by two, points", SCATTER(SATURATION_2, ALL), 0, 0.5);
    finding("deviation of the pulse", MEAN(PULSE_DEVIATION, ALL), 2.5, 20);
}

static void thick_feathers(const trial_run_t *run)
{
    finding("880 nm, share left", MEAN(NM_880, 60, 200) / MEAN(NM_880, 0, 60), 0.04, 0.1);
    finding("cytochrome values", COUNT(CYTOCHROME_2, 60, 200), 0, 0);
    finding("volume, of a true 1", MEAN(VOLUME, 60, 200), 5, 15);
    finding("right pulses, %", right_pulses_pct(run, 60, 200), 0, 0);
}

static void visit(const trial_run_t *run, double from_s)
{
    double settled_s = from_s + 60;
    double to_s = from_s + 300;
    finding("saturation by two, points, of a true -5", MEAN(SATURATION_2, settled_s, to_s) - 75, -7,
            -4);
    finding("by three, with 590 nm", MEAN(SATURATION_3_590, settled_s, to_s) - 75, -7, -4);
    finding("volume, %, of a true -9", 100 * (MEAN(VOLUME, settled_s, to_s) - 1), -12, -7);
    finding("volume within two minutes after, %", 100 * (MEAN(VOLUME, to_s + 60, to_s + 120) - 1),
            -2, 2);
    finding("cytochrome by three, points, of a true 0", MEAN(CYTOCHROME_3, settled_s, to_s) - 75,
            -250, -50);
    finding("right pulses, %", right_pulses_pct(run, from_s, to_s), 0, 40);
}

static void penguin_stress(const trial_run_t *run)
{
    visit(run, 160);
    finding("the helicopter moves 880 nm, %",
            100 * fabs(MEAN(NM_880, 600, 700) / MEAN(NM_880, 0, 160) - 1), 0.1, 3);
}

static void slip(const trial_run_t *run, double from_s, double to_s)
{
    finding("scatter by three before, points", SCATTER(SATURATION_3_590, 0, 0.85 * from_s), 0, 0.5);
    finding("and after the slip", SCATTER(SATURATION_3_590, from_s, to_s), 2, 20);
    finding("its worst error", MIN(SATURATION_3_590, from_s, to_s) - 75, -40, -10);
    finding("scatter by two", SCATTER(SATURATION_2, from_s, to_s), 0, 1);
    finding("cytochrome by two moves, points", MAX(CYTOCHROME_2, from_s, to_s) - 75, 3, 20);
    finding("records with cytochrome by three, %",
            100 * COUNT(CYTOCHROME_3, from_s, to_s) / COUNT(TIME, from_s, to_s), 0, 30);
}

static void head_slips(const trial_run_t *run)
{
    slip(run, 120, 315);
    finding("empty records with a loose head",
            COUNT(TIME, 320, 400) - COUNT(SATURATION_2, 320, 400), 2, 2);
}

static void penguin_pulse(const trial_run_t *run)
{
    finding("right pulses while lying, %", right_pulses_pct(run, 0, 45), 100, 100);
    finding("and while busy, %", right_pulses_pct(run, 45, 200), 0, 50);
    finding("deviation while busy", MEAN(PULSE_DEVIATION, 45, 200), 3, 100);
}

static void coldest_day(const trial_run_t *run)
{
    finding("880 nm in the cold, %", 100 * (MEAN(NM_880, 300, 450) / MEAN(NM_880, 0, 100) - 1), 8,
            16);
    finding("volume, %, of a true -30", 100 * (MEAN(VOLUME, 300, 450) - 1), -35, -25);
    finding("a disturbance moves it, %", 100 * (MEAN(VOLUME, 350, 450) - MEAN(VOLUME, 300, 350)),
            -3, 3);
    finding("right pulses, %", right_pulses_pct(run, 240, 450), 0, 0);
    finding("last temperature, C", MIN(TEMPERATURE, ALL), 10, 16);
}

static void after_capture(const trial_run_t *run)
{
    finding("saturation by two, points, of a true -7.6", MEAN(SATURATION_2, 400, 420) - 75, -10,
            -6);
    finding("correlation", correlation(run, SATURATION_2, TRUE_SATURATION), 0.95, 1);
}

static void cable_tugged(const trial_run_t *run)
{
    finding("records before the cut, of 3 finished", COUNT(SATURATION_2, ALL), 3, 3);
}

static void logger_shed(const trial_run_t *run)
{
    finding("records off the bird", COUNT(TIME, 40, 200), 2, 2);
    finding("saturations and pulses in them", COUNT(SATURATION_2, 40, 200) + COUNT(PULSE, 40, 200),
            0, 0);
    finding("last temperature, C", MIN(TEMPERATURE, ALL), 15, 28);
}

static void field_day(const trial_run_t *run)
{
    finding("records", (double)run->count, 225, 232);
    finding("right pulses while it stands, %", right_pulses_pct(run, MINUTES(0, 122)), 0, 50);
    visit(run, 60 * 122);
    slip(run, MINUTES(136, 185));
}

#define SCENARIO(name) "scenarios/nirs-logger/" name
#define TRIAL(name) SCENARIO("trials/" name)
#define PULSE_LED(number) "--set firmware.set.pulse_led=" #number

const nirs_trial_t nirs_trials[] = {
    {"Field programme", {SCENARIO("field-programme"), "field", NULL, NAN}, field_programme, false},
    {"ECG check", {TRIAL("ecg-check"), "waveform", NULL, NAN}, ecg_check, false},
    {"Exercise bike", {TRIAL("exercise-bike"), "two-colours", NULL, 55}, exercise_bike, false},
    {"Stairs", {TRIAL("stairs"), "survey", NULL, 100}, stairs, false},
    {"Muscle tensing", {TRIAL("muscle-tensing"), "pulse", NULL, NAN}, muscle_tensing, false},
    {"Spikes", {TRIAL("awkward-spikes"), "waveform", NULL, NAN}, awkward, false},
    {"Noisy triangle", {TRIAL("awkward-triangle"), "waveform", NULL, NAN}, awkward, true},
    {"Noisy pulse", {TRIAL("awkward-noisy-pulse"), "waveform", NULL, NAN}, noisy_pulse, true},
    {"Penguin baseline", {TRIAL("penguin-baseline"), "survey", NULL, NAN}, penguin_baseline, true},
    {"Thick feathers", {TRIAL("thick-feathers"), "survey", NULL, 40}, thick_feathers, false},
    {"Penguin stress", {TRIAL("penguin-stress"), "survey", NULL, NAN}, penguin_stress, false},
    {"Head slips", {TRIAL("head-slips"), "light", NULL, NAN}, head_slips, false},
    {"Penguin pulse", {TRIAL("penguin-pulse"), "pulse", NULL, NAN}, penguin_pulse, false},
    {"Coldest day", {TRIAL("coldest-day"), "survey", NULL, 100}, coldest_day, false},
    {"After capture", {TRIAL("after-capture"), "light", NULL, 30}, after_capture, false},
    {"Cable tugged", {TRIAL("cable-tugged"), "light", NULL, NAN}, cable_tugged, false},
    {"Logger shed", {TRIAL("logger-shed"), "survey", NULL, 40}, logger_shed, false},
    {"Pulse at 880 nm", {TRIAL("penguin-pulse"), "pulse", PULSE_LED(2), NAN}, penguin_pulse, true},
    {"Pulse at 625 nm", {TRIAL("penguin-pulse"), "pulse", PULSE_LED(4), NAN}, penguin_pulse, true},
    {"Field day", {"tests/nirs-host/field-day", "field", NULL, NAN}, field_day, true},
    {0},
};
