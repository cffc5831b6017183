// The estimator built for the host, on what no board gives it: lost packets, fewer bits, nonsense.
#include <criterion/criterion.h>
#include <math.h>

#include "firmware/respiration-node/improved/breath.h"
#include "models/random.h"
#include "models/units.h"

#define DURATION_S 300
#define SETTLED_S 60

typedef struct {
    unsigned kinds[REPORT_UNSURE + 1];
    double worst_error_bpm;
} tally_t;

typedef struct {
    sensor_t sensor;
    double rate_bpm;
    double lost_share;    // of the one-second packets
    double apnoea_from_s; // 0 for never
    breath_t breath;
    tally_t tally;
} link_t;

static uint16_t code(double value, uint64_t seed, uint64_t index)
{
    return (uint16_t)(512 + value + 2 * random_normal(seed, index));
}

// As the radio carries them: the finger's top 8 bits, and each of the chest's samples three times.
static sample_t sample_at(const link_t *link, uint64_t index)
{
    index -= link->sensor == SENSOR_CHEST ? index % 3 : 0;
    double time_s = (double)index / SAMPLE_RATE_HZ;
    bool is_apnoeic = link->apnoea_from_s > 0 && time_s >= link->apnoea_from_s;
    double lungs = is_apnoeic ? 0 : sin(TWO_PI * link->rate_bpm / 60 * time_s);
    if (link->sensor == SENSOR_CHEST) {
        return (sample_t){
            {code(lungs, 1, index), code(100, 2, index), code(2.5 * lungs, 3, index)}};
    }
    double phase = TWO_PI * 1.3 * time_s;
    double pulse = 50 * (sin(phase) + 0.4 * sin(2 * phase));
    return (sample_t){{code(pulse * (1 + 0.05 * lungs) + 10 * lungs, 1, index) & ~3U}};
}

static void note(link_t *link, report_t report, int second)
{
    if (second < SETTLED_S) {
        return;
    }
    link->tally.kinds[report.kind]++;
    if (report.kind == REPORT_RATE) {
        link->tally.worst_error_bpm =
            fmax(link->tally.worst_error_bpm, fabs(report.rate_cbpm / 100.0 - link->rate_bpm));
    }
}

static void deliver(link_t *link, int second)
{
    if (random_uniform(4, (uint64_t)second) < link->lost_share) {
        note(link, breath_skip(&link->breath, SAMPLE_RATE_HZ), second);
        return;
    }
    for (uint64_t i = 0; i < SAMPLE_RATE_HZ; i++) {
        sample_t sample = sample_at(link, (uint64_t)second * SAMPLE_RATE_HZ + i);
        note(link, breath_add(&link->breath, &sample), second);
    }
}

Test(stream, sensors_side_by_side_are_each_read_through_lost_packets)
{
    link_t links[] = {
        {SENSOR_FINGER, 11.3, .lost_share = 0},
        {SENSOR_FINGER, 22.7, .lost_share = 0.1},
        {SENSOR_CHEST, 8.6, .lost_share = 0.1},
        {SENSOR_CHEST, 41.5, .lost_share = 0.1},
    };
    for (int second = 0; second < DURATION_S; second++) {
        for (link_t *link = links; link < links + COUNT_OF(links); link++) {
            if (second == 0) {
                breath_start(&link->breath, link->sensor);
            }
            deliver(link, second);
        }
    }
    for (const link_t *link = links; link < links + COUNT_OF(links); link++) {
        const tally_t *tally = &link->tally;
        cr_expect_geq(tally->kinds[REPORT_RATE], 0.9 * (DURATION_S - SETTLED_S) / BREATH_REPORT_S,
                      "%g has %u readings", link->rate_bpm, tally->kinds[REPORT_RATE]);
        cr_expect_eq(tally->kinds[REPORT_APNOEA], 0);
        cr_expect_leq(tally->worst_error_bpm, link->lost_share > 0 ? 1 : 0.1, "%g is read %g off",
                      link->rate_bpm, tally->worst_error_bpm);
    }
}

// Two hops that each lose a tenth leave hardly a stretch of 12 s whole.
Test(stream, apnoea_shows_through_lost_packets)
{
    for (sensor_t sensor = SENSOR_FINGER; sensor <= SENSOR_CHEST; sensor++) {
        for (int onset_s = 70; onset_s < 200; onset_s += 20) {
            link_t link = {sensor, .rate_bpm = 15, .lost_share = 0.2, .apnoea_from_s = onset_s};
            breath_start(&link.breath, sensor);
            for (int second = 0; second < onset_s + 90; second++) {
                if (second == onset_s + 25) {
                    cr_expect_gt(link.tally.kinds[REPORT_RATE], 0);
                    link.tally = (tally_t){0};
                }
                deliver(&link, second);
            }
            cr_expect_eq(link.tally.kinds[REPORT_RATE], 0, "sensor %d from %d s", sensor, onset_s);
            cr_expect_gt(link.tally.kinds[REPORT_APNOEA], 0, "sensor %d from %d s", sensor,
                         onset_s);
        }
    }
}

Test(stream, a_silent_link_is_neither_a_rate_nor_apnoea)
{
    for (sensor_t sensor = SENSOR_FINGER; sensor <= SENSOR_CHEST; sensor++) {
        link_t link = {sensor, .rate_bpm = 15};
        breath_start(&link.breath, sensor);
        for (int second = 0; second < DURATION_S; second++) {
            link.lost_share = second >= SETTLED_S;
            deliver(&link, second);
        }
        cr_expect_eq(link.tally.kinds[REPORT_UNSURE], (DURATION_S - SETTLED_S) / BREATH_REPORT_S);
    }
}

// Under the sanitizers this also looks for overflows.
Test(stream, stuck_or_random_codes_are_never_a_rate)
{
    for (uint64_t seed = 0; seed < 64; seed++) {
        breath_t breath;
        breath_start(&breath, seed % 2 ? SENSOR_CHEST : SENSOR_FINGER);
        double swing = seed % 8 < 2 ? 0 : 1023 * random_uniform(seed, 0);
        double low = (1023 - swing) * random_uniform(seed, 1);
        for (uint64_t i = 0; i < (uint64_t)DURATION_S * SAMPLE_RATE_HZ; i++) {
            sample_t sample;
            for (uint64_t axis = 0; axis < AXIS_COUNT; axis++) {
                sample.codes[axis] =
                    (uint16_t)(low + swing * random_uniform(seed, 2 + 3 * i + axis));
            }
            if (breath_add(&breath, &sample).kind == REPORT_RATE) {
                cr_assert_fail("seed %d has a rate", (int)seed);
            }
        }
    }
}
