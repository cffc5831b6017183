// Cuts the power at seeded instants of a short deployment over an earlier one, lets the logger come
// back, and decodes its memory with the host's decoder.
#include "models/random.h"
#include "sim/scenario/memories.h"
#include "tests/nirs-logger/terminal.h"
#include "tools/nirs-host/deployment.h"

SCRATCH_SUITE(power_cuts);

#define CUTS 100
#define OUTAGE_S 0.01
#define RECOVERY_S 0.35

// The field programme in small. Each record has two measurements, and each value is one sample.
#define FLASHES 3
#define RECORDS 8
static const char script[] = "        MEM 1 0\n"
                             "flash:  LED3 3 0 1\n"
                             "        LED6 2 0 1\n"
                             "        LOOP flash 3\n"
                             "        MEM 1 0\n"
                             "record: TIME hour minute second\n"
                             "        LED1 6 0 1\n"
                             "        TEMP 4 0 1\n"
                             "        LOOP record 8\n";
#define FLASH_VALUES 5
#define RECORD_VALUES 10
#define RECORD_SIZE 23

typedef struct {
    const char *firmware;
    program_t program;
    const char *start; // the actions

    // Of the run that is not cut.
    const uint8_t *image;
    const tape_t *samples, *supply, *writes[2];
    double stopped_s;
} trial_t;

static terminal_t *open_run(const trial_t *trial, bool is_earlier, double duration_s,
                            const char *actions)
{
    const char *signal =
        TEXT("{'type': 'generator', 'frequency_hz': %g, 'offset': 2.5}", is_earlier ? 3.1 : 1.7);
    return terminal_open(TEXT("'board': {'extends': 'nirs-logger', 'step_s': 0.01, 'parts': "
                              "{'adc': {'ch0': %s, 'ch3': %s}}},"
                              "'firmware': {'file': '%s', 'set': {'settle_ms': 10}} %s",
                              signal, signal, trial->firmware,
                              is_earlier ? "" : ", 'load': {'memory': 'earlier.bin'}"),
                         duration_s, TEXT("%s%s", trial->start, actions));
}

static const uint8_t *image_of(const terminal_t *terminal)
{
    problem_t problem;
    const memory_bank_t *bank =
        &memories_find(terminal->scenario->scopes, "memory", &problem)->bank;
    uint8_t *image = ARENA_ARRAY(test_arena(), uint8_t, MEMORY_SIZE);
    for (size_t i = 0; i < SEGMENT_COUNT; i++) {
        memcpy(&image[i * SEGMENT_SIZE], bank->pieces[i].bytes, SEGMENT_SIZE);
    }
    return image;
}

static trial_t *prepare(const char *firmware)
{
    trial_t *trial = ARENA_NEW(test_arena(), trial_t);
    problem_t problem;
    cr_assert(program_compile(&trial->program, test_arena(), "script", script, &problem), "%s",
              problem.message);
    const char *hex = "";
    for (size_t i = 0; i < trial->program.size; i++) {
        hex = TEXT("%s%02X", hex, trial->program.code[i]);
    }
    trial->firmware = firmware;
    trial->start = type_at(0.3, TEXT("U40\\r%sP010000\\rG", upload(hex)));
    write_bytes("earlier.bin", image_of(terminal_run(open_run(trial, true, 3, ""))), MEMORY_SIZE);

    terminal_t *uncut = open_run(trial, false, 3, "");
    trial->samples = tape_record(uncut->scenario, "adc.code");
    trial->supply = tape_record(uncut->scenario, "PD3");
    trial->writes[0] = tape_record(uncut->scenario, "memory1.busy");
    trial->writes[1] = tape_record(uncut->scenario, "memory4.busy");
    trial->image = image_of(terminal_run(uncut));
    trial->stopped_s = terminal_time_s(uncut, "stopped: end of script");
    cr_assert_eq(trial->samples->count, FLASHES * FLASH_VALUES + RECORDS * RECORD_VALUES);
    return trial;
}

static size_t first_sample_of(size_t record)
{
    return record < FLASHES ? record * FLASH_VALUES
                            : (size_t)FLASHES * FLASH_VALUES + (record - FLASHES) * RECORD_VALUES;
}

// A record counts as finished once the logger has gone on to something else.
static size_t count_finished(const trial_t *trial, double time_s)
{
    size_t power_ups = count_events(trial->supply, 0, time_s);
    return time_s > trial->stopped_s ? FLASHES + RECORDS : power_ups ? (power_ups - 1) / 2 : 0;
}

static size_t count_sampled(const trial_t *trial, double time_s)
{
    size_t samples = count_events(trial->samples, 0, time_s);
    size_t count = 0;
    while (first_sample_of(count + 1) <= samples) {
        count++;
    }
    return count;
}

// Three cuts in five fall within a write cycle, of the data or of the ledger.
static double draw_cut_s(const trial_t *trial, uint64_t seed)
{
    uint64_t stream = random_stream(seed, "cut");
    double from_s = event_s(trial->supply, 0);
    double to_s = trial->stopped_s + 0.02;
    if (seed % 5 < 3) {
        const tape_t *writes = trial->writes[seed % 2];
        size_t early = count_events(writes, 0, from_s);
        double later = (double)count_events(writes, from_s, to_s);
        from_s = event_s(writes, early + (size_t)(random_uniform(stream, 0) * later));
        to_s = from_s + 0.005;
    }
    return from_s + random_uniform(stream, 1) * (to_s - from_s);
}

// What is wrong with the memory after a cut, or NULL.
static const char *find_harm(const trial_t *trial, double cut_s, const uint8_t *image)
{
    problem_t problem;
    deployment_t found;
    decoder_t decoder = {test_arena(), &trial->program,
                         memory_of_image(test_arena(), "image", image),
                         .warnings = ARENA_NEW(test_arena(), warnings_t), .problem = &problem};
    if (!deployment_decode(&found, &decoder)) {
        return TEXT("%s", problem.message);
    }
    size_t finished = count_finished(trial, cut_s);
    size_t sampled = count_sampled(trial, cut_s);
    bool is_rewound = finished >= FLASHES || (sampled == FLASHES && found.record_count == 0);
    size_t first = is_rewound ? FLASHES : 0;
    size_t end = first + found.record_count;
    if (!found.is_intact || end < finished || end > sampled) {
        return TEXT("%zu records were finished and %zu sampled, but it has %zu", finished, sampled,
                    end);
    }
    for (size_t i = 0; i < found.record_count; i++) {
        const record_t *record = &found.records[i];
        const tape_entry_t *samples = &trial->samples->entries[first_sample_of(first + i)];
        bool is_right = record->is_finished &&
                        record->value_count == (is_rewound ? RECORD_VALUES : FLASH_VALUES);
        for (size_t value = 0; is_right && value < record->value_count; value++) {
            is_right = record->values[value].number == samples[value].value;
        }
        if (!is_right || (is_rewound && memcmp(&image[i * RECORD_SIZE],
                                               &trial->image[i * RECORD_SIZE], RECORD_SIZE) != 0)) {
            return TEXT("record %zu differs", first + i);
        }
    }
    return NULL;
}

// Once there is something to lose, a careless G follows the cut.
static const char *try_cut(const trial_t *trial, uint64_t seed, size_t *torn_count)
{
    double cut_s = round(draw_cut_s(trial, seed) * 1e6) / 1e6;
    const char *actions =
        TEXT("{'action': 'power_cut', 'at_s': %.6f, 'for_s': %g}, %s", cut_s, OUTAGE_S,
             count_finished(trial, cut_s) ? type_at(cut_s + 0.1, "G") : "");
    terminal_t *terminal = open_run(trial, false, cut_s + OUTAGE_S + RECOVERY_S, actions);
    const tape_t *torn[] = {tape_record(terminal->scenario, "memory1.torn"),
                            tape_record(terminal->scenario, "memory4.torn")};
    terminal_run(terminal);
    *torn_count += torn[0]->count + torn[1]->count;
    const char *harm = find_harm(trial, cut_s, image_of(terminal));
    return harm ? TEXT("after a cut at %.6f s: %s", cut_s, harm) : NULL;
}

Test(power_cuts, every_finished_record_survives_and_no_other_appears)
{
    const trial_t *trial = prepare("nirs-logger");
    size_t torn_count = 0;
    for (uint64_t seed = 1; seed <= CUTS; seed++) {
        const char *harm = try_cut(trial, seed, &torn_count);
        cr_expect_null(harm, "%s", harm);
    }
    cr_log_info("%zu of %d cuts tore a write", torn_count, CUTS);
    cr_expect_geq(torn_count, CUTS * 3 / 5);
}

Test(power_cuts, a_driver_that_rewrites_whole_pages_is_caught)
{
    const trial_t *trial = prepare(BUILD_DIR "/tests/nirs-logger/whole_pages.elf");
    size_t torn_count = 0;
    int harmed = 0;
    for (uint64_t seed = 1; seed <= 10; seed++) {
        harmed += try_cut(trial, seed, &torn_count) != NULL;
    }
    cr_log_info("%d of 10 cuts did harm", harmed);
    cr_expect_gt(harmed, 0);
    cr_expect_leq((size_t)harmed, torn_count);
}
