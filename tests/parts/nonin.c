// A firmware echoes the module's bytes, and a decoder that shares no code with it reads them.
#include "tests/support/support.h"

SCRATCH_SUITE(nonin);

#define STEP(from, at_s, to)                                                                       \
    "{'start': " #from ", 'changes': [{'from_s': " #at_s ", 'to': " #to ", 'curve': 'step'}]}"

#define DURATION_S 32
#define PACKETS (3 * DURATION_S)

enum {
    SNSD = 0x40,
    ARTF = 0x20,
    OOT = 0x10,
    SNSA = 0x08,
    RPRF = 0x04,
    GPRF = 0x02
};

typedef struct {
    size_t count;
    uint8_t frames[25 * PACKETS][5];
} stream_t;

static const stream_t *listen(const char *rate_bpm, const char *fields)
{
    scenario_t *scenario = load(
        TEXT("{'firmware': '%s', 'duration_s': %d, 'subject': {'heart_rate_bpm': %s," UNMODULATED
             "'heart_variation_pct': 0}, 'board': {'extends': 'uno',"
             "'parts': {'ox': {'type': 'nonin_oem3', 'beat': 'subject.beat', %s}}}}",
             TEST_IMAGE("relay.elf"), DURATION_S, rate_bpm, fields));
    FILE *file = tmpfile();
    scenario->nodes->node->serial_copy = file;
    run_loaded(scenario);
    stream_t *stream = ARENA_NEW(test_arena(), stream_t);
    rewind(file);
    // The first frame leaves before the receiver is on.
    stream->count = 1 + fread(stream->frames + 1, 5, COUNT_OF(stream->frames) - 1, file);
    fclose(file);
    return stream;
}

// Frames are numbered from 1 within a packet.
static int reading(const stream_t *stream, double time_s, int frame)
{
    return stream->frames[25 * (int)(3 * time_s) + frame - 1][3];
}

static int rate(const stream_t *stream, double time_s, int frame)
{
    return (reading(stream, time_s, frame) & 3) * 128 + reading(stream, time_s, frame + 1);
}

static int count_frames(const stream_t *stream, int from_s, int to_s, int mask, int flags)
{
    int count = 0;
    for (int i = 75 * from_s; i < 75 * to_s; i++) {
        count += (stream->frames[i][1] & mask) == flags;
    }
    return count;
}

static int count_flagged(const stream_t *stream, int from_s, int to_s, int flag)
{
    return count_frames(stream, from_s, to_s, flag, flag);
}

Test(nonin, frames_come_75_a_second_in_packets_of_25)
{
    const stream_t *stream = listen("150", "'spo2_pct': 91");
    cr_assert_eq(stream->count, (size_t)75 * DURATION_S);
    for (size_t i = 1; i < stream->count; i++) {
        const uint8_t *frame = stream->frames[i];
        cr_assert(frame[0] == 1 && frame[1] >= 128 && frame[3] < 128);
        cr_assert_eq(frame[1] & 1, i % 25 == 0);
        cr_assert_eq(frame[4], (frame[0] + frame[1] + frame[2] + frame[3]) % 256);
    }
    cr_assert(rate(stream, 1, 1) == 511 && reading(stream, 1, 3) == 127);
    for (const int *frame = (const int[]){1, 14, 20, 22, 0}; *frame; frame++) {
        assert_near(rate(stream, 20, *frame), 150, 1);
    }
    for (const int *frame = (const int[]){3, 9, 10, 11, 16, 17, 0}; *frame; frame++) {
        assert_near(reading(stream, 20, *frame), 91, 2);
    }
    cr_assert_eq(count_frames(stream, 10, 20, 0x7E, GPRF), 25 * 12, "160 ms for each pulse");
}

Test(nonin, eight_beats_lag_behind_four)
{
    const stream_t *stream = listen("60", "'spo2_pct': " STEP(98, 20, 78));
    assert_near(reading(stream, 24, 3), 78, 1);
    assert_near(reading(stream, 24, 16), 88, 1);
    assert_near(reading(stream, 28, 16), 78, 1);
}

Test(nonin, a_fading_pulse_turns_yellow_and_red)
{
    const stream_t *stream = listen("60", "'perfusion': " STEP(0.3, 16, 0.12));
    cr_assert_eq(count_frames(stream, 6, 16, RPRF | GPRF, RPRF | GPRF), 120);
    cr_assert_eq(count_frames(stream, 20, 30, RPRF | GPRF, RPRF), 120);
}

Test(nonin, the_colour_goes_by_the_persons_perfusion)
{
    const stream_t *stream = listen("60", "'perfusion_pct': " STEP(0.6, 16, 0.1));
    cr_assert_eq(count_frames(stream, 6, 16, RPRF | GPRF, RPRF | GPRF), 120);
    cr_assert_eq(count_frames(stream, 20, 30, RPRF | GPRF, 0), 750);
}

typedef struct {
    signal_id_t beat, pulse;
    int64_t beat_ns;
    bool is_early; // the latest beat
    int pulses[2]; // by whether their beat was early
} bigeminy_t;

static void note_pulse(void *context, const change_t *change)
{
    bigeminy_t *seen = context;
    if (change->signal == seen->beat) {
        seen->is_early = change->time_ns - seen->beat_ns < NS_PER_S;
        seen->beat_ns = change->time_ns;
    } else if (change->signal == seen->pulse) {
        seen->pulses[seen->is_early]++;
    }
}

static bigeminy_t watch_bigeminy(double perfusion_pct)
{
    scenario_t *scenario =
        load(TEXT("{" IDLE "'duration_s': 40, 'board': 'gloc-detector',"
                  "'subject': {'heart_rate_bpm': 60, 'rhythm': 'bigeminy', 'perfusion_pct': %g}}",
                  perfusion_pct));
    timeline_t *timeline = scenario->timeline;
    bigeminy_t seen = {timeline_find(timeline, "subject.beat"),
                       timeline_find(timeline, "oximeter.pulse"), .beat_ns = -NS_PER_S};
    timeline_listen(timeline, (listener_t){&seen, .changed = note_pulse});
    run_loaded(scenario);
    return seen;
}

Test(nonin, in_a_faint_pulse_it_misses_the_early_beats)
{
    bigeminy_t normal = watch_bigeminy(2);
    cr_assert(normal.pulses[false] >= 19 && normal.pulses[true] >= 19);
    bigeminy_t faint = watch_bigeminy(0.2);
    cr_assert(faint.pulses[false] >= 18 && faint.pulses[true] <= 2);
}

Test(nonin, jolts_make_false_pulses_and_a_dropout_none)
{
    const stream_t *stream =
        listen("60", "'perfusion': 0, 'artefact': 1, 'contact': " STEP(1, 20, 0));
    cr_assert_gt(count_frames(stream, 0, 20, RPRF | GPRF, GPRF), 20 * 12);
    cr_assert_eq(count_frames(stream, 21, 31, RPRF | GPRF, 0), 750);
}

Test(nonin, a_lost_pulse_raises_the_flags_in_turn)
{
    const stream_t *stream = listen("120", "'perfusion': " STEP(1, 10, 0));
    cr_assert_eq(count_flagged(stream, 5, 13, OOT), 0);
    cr_assert_eq(count_flagged(stream, 14, 15, OOT), 75);
    cr_assert_eq(count_flagged(stream, 5, 17, SNSA), 0);
    cr_assert_eq(count_flagged(stream, 18, 19, SNSA), 75);
    cr_assert(rate(stream, 19, 1) == 511 && reading(stream, 19, 3) == 127);
    assert_near(rate(stream, 27, 20), 120, 1); // the display holds on for 10 s
    cr_assert_eq(rate(stream, 29, 20), 511);
}

Test(nonin, each_way_to_come_loose_looks_different)
{
    const stream_t *off = listen("120", "'on_skin': " STEP(1, 10, 0));
    cr_assert_eq(count_frames(off, 11, 12, SNSD | SNSA, SNSA), 75);
    cr_assert_eq(rate(off, 11, 1), 511);
    const stream_t *unplugged = listen("120", "'sensor_plugged': " STEP(1, 10, 0));
    cr_assert_eq(count_flagged(unplugged, 5, 11, SNSD), 75);
    cr_assert_eq(listen("120", "'module_plugged': " STEP(1, 10, 0))->count, 750);
}

static int count_troubled(const char *site, const char *motion)
{
    const stream_t *stream =
        listen("90", TEXT("'site': '%s', '%s': " STEP(0, 10, 1), site, motion));
    return 75 * 20 - count_frames(stream, 10, 30, ARTF | OOT, 0);
}

Test(nonin, the_temple_is_the_best_site)
{
    cr_assert_gt(count_troubled("forehead", "frowning"), 3 * count_troubled("temple", "frowning"));
    cr_assert_gt(count_troubled("behind_ear", "head_turning"), 75 * 15);
    cr_assert_lt(count_troubled("temple", "head_turning"), 75 * 3);
}

Test(nonin, after_a_power_cut_it_must_find_the_pulse_again)
{
    const outcome_t *outcome = run(
        "{" IDLE "'duration_s': 22, 'board': {'extends': 'uno', 'parts': {'ox': {'type': "
        "'nonin_oem3', 'beat': 'subject.beat'}}},"
        "'actions': [{'action': 'power_cut', 'at_s': 10, 'for_s': 1}], 'expect': ["
        "{'check': 'count', 'signal': 'ox.pleth', 'from_s': 10.01, 'to_s': 11, 'max': 0},"
        "{'check': 'count', 'signal': 'ox.pleth', 'from_s': 11, 'to_s': 12, 'min': 49, 'max': 75},"
        "{'check': 'count', 'signal': 'ox.heart_rate_bpm', 'from_s': 11, 'to_s': 12, 'max': 0},"
        "{'check': 'count', 'signal': 'ox.heart_rate_bpm', 'from_s': 20, 'min': 5}]}");
    cr_assert_eq(outcome->status, STATUS_PASSED);
}
