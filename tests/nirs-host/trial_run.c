#include "tests/nirs-host/trial_run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/base/text.h"

#define MAX_OUTPUT_SIZE (16 << 20)
#define TRUTH_HZ 100 // where a waveform needs the beats; otherwise 1
#define SIGNALS                                                                                    \
    "subject.tissue_saturation_pct,subject.blood_volume,subject.heart_rate_bpm,subject.beat"

static void remove_file(void *path)
{
    unlink(path);
}

static const char *scratch_file(arena_t *arena)
{
    char *path = arena_printf(arena, "%s/nirs-trial-XXXXXX", BUILD_DIR);
    close(mkstemp(path));
    arena_defer(arena, remove_file, path);
    return path;
}

static bool decode_dump(trial_run_t *run, arena_t *arena, const char *script, const char *path,
                        problem_t *problem)
{
    program_t program;
    file_contents_t serial;
    if (!program_read(&program, arena, script, problem) ||
        !file_read(arena, path, MAX_OUTPUT_SIZE, &serial, problem)) {
        return false;
    }
    // Write-through came before, and must not make up for the dump.
    char *dump = strstr(serial.bytes, "> D");
    if (!dump) {
        return FAIL(problem, "there is no dump");
    }
    warnings_t warnings = {0};
    memory_t *memory = memory_unknown(arena, "dump");
    memory_add_capture(memory, "dump", (file_contents_t){dump, strlen(dump)}, &warnings);
    decoder_t decoder = {arena, &program, memory, false, &warnings, problem};
    return deployment_decode(&run->deployment, &decoder) &&
           (run->deployment.is_intact || FAIL(problem, "%s", warnings.messages[0]));
}

static void fill_rows(trial_run_t *run, arena_t *arena, double reference_s)
{
    calibration_t calibration = calibration_default();
    calibration_fit(&calibration, &run->deployment, (stretch_t){0, reference_s - RUN_START_S});
    run->count = run->deployment.record_count;
    run->rows = arena_alloc(arena, run->count * sizeof *run->rows);
    for (size_t i = 0; i < run->count; i++) {
        const record_t *record = &run->deployment.records[i];
        reading_t reading = reading_of(record);
        tissue_state_t state = calibration_apply(&calibration, &reading);
        double *row = memcpy(run->rows[i], reading.levels, sizeof reading.levels);
        row[SATURATION_2] = state.saturation_2_pct;
        row[SATURATION_3_590] = state.saturation_3_590_pct;
        row[SATURATION_3_625] = state.saturation_3_625_pct;
        row[VOLUME] = state.blood_volume;
        row[CYTOCHROME_2] = state.cytochrome_2_pct;
        row[CYTOCHROME_3] = state.cytochrome_3_pct;
        row[PULSE] = reading.pulse_bpm;
        row[PULSE_DEVIATION] = reading.pulse_deviation_bpm;
        row[TEMPERATURE] = reading.temperature_c;
        double first_s = record->value_count ? record->values[0].time_s : record->time_s;
        row[TIME] = RUN_START_S + (isnan(reading.light_time_s) ? first_s : reading.light_time_s);
    }
}

static void add_truth(trial_run_t *run, arena_t *arena, file_contents_t table)
{
    run->beats_s = ARENA_ARRAY(arena, double, table.size / 10);
    size_t next = 0;
    for (char *at = strchr(table.bytes, '\n'); at && at[1];) {
        double cells[5];
        for (size_t i = 0; i < 5; i++) {
            cells[i] = strtod(at + 1, &at);
        }
        for (; next < run->count && run->rows[next][TIME] <= cells[0]; next++) {
            memcpy(&run->rows[next][TRUE_SATURATION], &cells[1], 3 * sizeof *cells);
        }
        if (cells[4] > 0) {
            run->beats_s[run->beat_count++] = cells[0];
        }
    }
}

bool trial_run(trial_run_t *run, arena_t *arena, const trial_setup_t *setup, problem_t *problem)
{
    *run = (trial_run_t){0};
    const char *serial = scratch_file(arena);
    const char *truth = scratch_file(arena);
    const char *scenario = arena_printf(arena, SOURCE_DIR "/%s.json", setup->scenario);
    const char *command = arena_printf(
        arena, "%s run %s %s --serial %s --csv %s --signals " SIGNALS " --rate %d >/dev/null",
        shell_word(arena, BUILD_DIR "/vitalrig"), shell_word(arena, scenario),
        setup->options ? setup->options : "", shell_word(arena, serial), shell_word(arena, truth),
        strcmp(setup->script, "waveform") == 0 ? TRUTH_HZ : 1);
    int status = system(command);
    if (!WIFEXITED(status) || WEXITSTATUS(status) > (setup->options != NULL)) {
        return FAIL(problem, "the scenario failed");
    }
    const char *script =
        arena_printf(arena, SOURCE_DIR "/scenarios/nirs-logger/scripts/%s.nirs", setup->script);
    file_contents_t table;
    if (!decode_dump(run, arena, script, serial, problem) ||
        !file_read(arena, truth, MAX_OUTPUT_SIZE, &table, problem)) {
        return false;
    }
    fill_rows(run, arena, setup->reference_s);
    add_truth(run, arena, table);
    return true;
}

spread_t spread_of(const trial_run_t *run, int column, double from_s, double to_s)
{
    spread_t spread = {.min = NAN, .max = NAN};
    double squares = 0;
    for (size_t i = 0; i < run->count; i++) {
        double value = run->rows[i][column];
        if (run->rows[i][TIME] >= from_s && run->rows[i][TIME] < to_s && !isnan(value)) {
            spread.count++;
            spread.mean += value;
            squares += value * value;
            spread.min = fmin(spread.min, value);
            spread.max = fmax(spread.max, value);
        }
    }
    spread.mean /= spread.count;
    spread.deviation = sqrt(fabs(squares / spread.count - spread.mean * spread.mean));
    return spread;
}

// NaN if a cell is empty.
static double covariance(const trial_run_t *run, int one, int other)
{
    double one_mean = spread_of(run, one, 0, INFINITY).mean;
    double other_mean = spread_of(run, other, 0, INFINITY).mean;
    double sum = 0;
    for (size_t i = 0; i < run->count; i++) {
        sum += (run->rows[i][one] - one_mean) * (run->rows[i][other] - other_mean);
    }
    return sum;
}

double correlation(const trial_run_t *run, int one, int other)
{
    return covariance(run, one, other) /
           sqrt(covariance(run, one, one) * covariance(run, other, other));
}

double partial_slope(const trial_run_t *run, int column, int cause, int other)
{
    double shared = covariance(run, cause, other) / covariance(run, other, other);
    return (covariance(run, column, cause) - shared * covariance(run, column, other)) /
           (covariance(run, cause, cause) - shared * covariance(run, cause, other));
}
