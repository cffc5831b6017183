#include "sim/discover/readings/readings.h"
#include "sim/base/pattern.h"
#include "sim/bench/bench.h"
#include "sim/discover/readings/candidates.h"
#include "sim/discover/readings/following.h"
#include "tests/support/support.h"

SCRATCH_SUITE(readings);

#define NONE CERTAINTY_NONE
#define NAMED CERTAINTY_NAMED
#define MOVES CERTAINTY_MOVES
#define FOLLOWS CERTAINTY_FOLLOWS
#define EIGHT(text) text text text text text text text text

// A made-up firmware. Its text is a template, in which $ and a letter stand for a number.
typedef struct {
    const char *text; // each \r ends a line
    double every_s;   // 0 for at each beat
    bool is_screen;
    double from_s;
    const char *variable; // the template of the variable "bpm", or NULL
} script_t;

typedef struct {
    double time_s, window_s, beat_s, rate_bpm, walk_bpm;
    uint32_t seed;
} moment_t;

static double noise(moment_t *now)
{
    now->seed = now->seed * 1664525U + 1013904223U;
    return (now->seed >> 8) / (double)(1U << 24);
}

static double mean_rate_bpm(double time_s, double window_s)
{
    double sum = 0;
    for (int i = 0; i < 20; i++) {
        sum += following_truth(VITAL_RATE, time_s - window_s * i / 20);
    }
    return sum / 20;
}

static double number_for(char letter, moment_t *now)
{
    double rate = now->rate_bpm, spo2 = following_truth(VITAL_SPO2, now->time_s - 3);
    now->walk_bpm += letter == 'k' || letter == 'q' ? 6 * noise(now) - 3 : 0;
    bool is_valid = fmod(now->time_s, 7) < 4;
    const double numbers['z' + 1] = {
        ['r'] = rate,
        ['a'] = mean_rate_bpm(now->time_s, 8),
        ['n'] = mean_rate_bpm(now->time_s, now->window_s), // a count since the last
        ['d'] = 2 * rate,
        ['h'] = rate > 90 ? rate / 2 : rate,                        // a long refractory time
        ['z'] = following_truth(VITAL_RATE, fmin(now->time_s, 30)), // it freezes after the rise
        ['x'] = 60 + 40 * noise(now),
        ['k'] = now->walk_bpm,
        ['q'] = 96 + (now->walk_bpm - 75) / 5,
        ['i'] = 60000 / rate,
        ['t'] = now->time_s,
        ['w'] = 512 + 200 * exp(-5 * (now->time_s - now->beat_s)),
        ['s'] = spo2,
        ['c'] = 99 - (97 - spo2) / 3, // a wrong curve
        ['b'] = following_truth(VITAL_BREATH_RATE, now->time_s - 4),
        ['v'] = is_valid,
        ['g'] = is_valid ? rate : 200 * noise(now),
        ['p'] = now->time_s < 8 ? 255 : rate,
    };
    return round(numbers[(int)letter]);
}

static char *filled(const char *template, moment_t *now)
{
    char *text = TEXT("%s", "");
    for (const char *at = template; *at; at++) {
        text = *at != '$'     ? TEXT("%s%c", text, *at)
               : *++at == 'L' ? TEXT("%s%s", text, now->rate_bpm > 90 ? "High" : "Normal")
               : *at == 'I'   ? TEXT("%s%s", text, noise(now) > 0.5 ? "♥" : " ")
                              : TEXT("%s%g", text, number_for(*at, now));
    }
    return text;
}

static series_t true_beats(double end_s)
{
    series_t beats = {0};
    moment_t now = {.time_s = 0.3};
    while (now.time_s < end_s) {
        series_add(test_arena(), &beats, (entry_t){.time_s = now.time_s});
        now.time_s += 60 / following_truth(VITAL_RATE, now.time_s) * (0.98 + 0.04 * noise(&now));
    }
    return beats;
}

static transcript_t transcript_of(script_t output, uint32_t seed, double end_s)
{
    arena_t *arena = test_arena();
    channel_t *text = ARENA_ARRAY(arena, channel_t, 2), *variable = text + 1;
    *text = (channel_t){
        output.is_screen ? CHANNEL_SCREEN : CHANNEL_SERIAL, .where = "it", .next = variable,
        .keys = bench_with(arena, NULL, "{%s}", output.is_screen ? "\"text\": \"lcd\"" : "")};
    *variable = (channel_t){CHANNEL_VARIABLE, "bpm", "bpm",
                            .keys = bench_with(arena, NULL, "{\"symbol\": \"bpm\"}")};
    transcript_t transcript = {text, true_beats(end_s), .end_s = end_s};
    moment_t now = {.window_s = output.every_s, .walk_bpm = 75, .seed = seed};
    const entry_t *beats = transcript.beats.items;
    for (size_t i = 1, beat = 0; output.every_s > 0 || i < transcript.beats.count; i++) {
        now.time_s = output.every_s > 0 ? output.every_s * (double)i + 0.1 : beats[i].time_s + 0.2;
        if (now.time_s > end_s) {
            break;
        }
        while (beat + 1 < transcript.beats.count && beats[beat + 1].time_s <= now.time_s) {
            beat++;
        }
        now.beat_s = beats[beat].time_s;
        now.rate_bpm = beat > 0 ? 60 / (now.beat_s - beats[beat - 1].time_s) : 0;
        char *lines = now.time_s < output.from_s ? NULL : filled(output.text, &now);
        for (const char *line; (line = strsep(&lines, "\r"));) {
            series_add(arena, &text->entries, (entry_t){now.time_s, .line = line});
        }
        if (output.variable) {
            series_add(arena, &variable->entries,
                       (entry_t){now.time_s, .value = number_for(*output.variable, &now)});
        }
    }
    return transcript;
}

// For as long as the search asks for.
static readings_t readings_of(script_t output, uint32_t seed)
{
    readings_t readings = {0};
    for (bool needs_time = true; needs_time && readings.simulated_s < FOLLOWING_LONGEST_S;) {
        transcript_t transcript =
            transcript_of(output, seed, following_next_look_s(readings.simulated_s));
        needs_time = candidates_choose(test_arena(), &transcript, &readings);
        readings.simulated_s = transcript.end_s;
    }
    return readings;
}

// The number that the probe's regular expression finds in a line; NaN for none.
static double found_in(const found_reading_t *found, const char *line)
{
    const json_t *probe = bench_with(test_arena(), NULL, "%s", found->probe);
    const char *regex = json_member_text(probe, json_member(probe, "serial") ? "serial" : "regex");
    problem_t problem;
    pattern_match_t match;
    return pattern_find(pattern_compile(test_arena(), regex, &problem), line, 0, &match) ==
                   PATTERN_FOUND
               ? strtod(line + match.group_start, NULL)
               : NAN;
}

Test(readings, the_rate_is_found_in_any_shape_of_text_and_read_at_other_widths)
{
    static const struct {
        script_t output;
        const char *at_200, *without; // a line with that rate, and one with none
    } cases[] = {
        {{.text = "BPM: $r"}, "BPM:200", "IBI: 300"},
        {{.text = "$r bpm, SpO2 $s%"}, "200 bpm, SpO2 100%", "-- bpm, SpO2 97%"},
        {{.text = "$t,$w,$i,$r", .every_s = 0.1}, "1000.5,-3,300,200", "1,2,3"},
        {{.text = "$w $r", .every_s = 0.1}, "5  200", "512"},
        {{.text = "{\"t\":$t,\"hr\":$r,\"ibi\":$i}", .every_s = 1},
         "{\"t\":1,\"hr\":200,\"ibi\":300}",
         "{\"t\":1}"},
        {{.text = "S$w\rB$r\rQ$i"}, "B200", "S200"},
        {{.text = "BPM=$r, Avg BPM=$a", .every_s = 0.3}, "BPM=1, Avg BPM=200", "BPM=72"},
        {{.text = "BPM: $r\rMax BPM: 104"}, "BPM: 200", "Max BPM: 104"},
        {{.text = "HR=$g, HRvalid=$v", .every_s = 0.5}, "HR=200, HRvalid=1", "HR=72, HRvalid=0"},
        {{.text = "$g;$s;$v", .every_s = 0.5}, "200;100;1", "72;97;0"},
        {{.text = "Rate (now, bpm): $r\rRate (mean, bpm): $a"},
         "Rate (mean, bpm): 200",
         "Rate (now, bpm): 72"},
        {{.text = EIGHT("Signal: $w | Signal: $w | Signal: $w | Signal: $w | ") "BPM: $r | $L"},
         "Signal: 1 | BPM: 200 | High",
         "Signal: 200 | "},
        {{.text = EIGHT("$w $w $w $w ") "BPM: $r"}, "1 BPM: 200", "200 200"},
        {{.text = "$L pulse: $r"}, "Very high pulse: 200", "No pulse"},
        {{.text = "$L: $r BPM"}, "Danger: 200 BPM", "Danger: 200"},
        {{.text = "Frekvens (1/s*60) [$r]"}, "Frekvens (1/s*60) [200]", "Frekvens (1/s*60) []"},
        {{.text = "\x01\xFF $r"}, "\x01\xFF 200", "200"},
        {{.text = "T:25C H:40%\nBPM:$r  ", .is_screen = true},
         "T:9C H:100%\nBPM:200",
         "T:25C H:40%\nBPM:--"},
        {{.text = "HR$I $r\nSpO2 $s", .is_screen = true}, "HR♥ 200\nSpO2 97", "HR♥ ?\nSpO2 97"},
        {{.text = "? BPM\n? $r", .is_screen = true}, "BPM\n200", "BPM\n?\n97"},
        {{.text = "$s $r\n?", .is_screen = true}, "100 200", "? 72"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        readings_t readings = readings_of(cases[i].output, 1);
        const found_reading_t *rate = &readings.found[VITAL_RATE];
        cr_assert_eq(rate->certainty, FOLLOWS, "%s", cases[i].output.text);
        cr_expect(found_in(rate, cases[i].at_200) == 200 &&
                      isnan(found_in(rate, cases[i].without)) && readings.simulated_s == 60,
                  "%s: %s", cases[i].output.text, rate->probe);
    }
}

Test(readings, each_sign_is_told_from_the_others_and_a_fault_from_a_fake)
{
    static const struct {
        script_t output;
        certainty_t rate, beats, spo2, breath_rate;
        const char *in_probe; // of the rate
    } cases[] = {
        {{.text = "$b,$s,$r,$t", .every_s = 1}, FOLLOWS, NONE, FOLLOWS, FOLLOWS, "{2}"},
        {{.text = "Resp rate: $b bpm", .every_s = 1}, NONE, NONE, NONE, FOLLOWS, ""},
        {{.text = "IBI $i"}, NONE, FOLLOWS, NONE, NONE, ""},
        {{.text = "Heart rate:\r$r\rOxygen:\r$s", .every_s = 1},
         FOLLOWS,
         NONE,
         FOLLOWS,
         NONE,
         "\"heading\": \"Heart rate:"},
        {{.text = "BPM $p", .every_s = 1}, FOLLOWS, NONE, NONE, NONE, "255"},
        {{.text = "$d $c", .every_s = 1}, MOVES, NONE, MOVES, NONE, "serial"},
        {{.text = "$h", .every_s = 1}, MOVES, NONE, NONE, NONE, "serial"},
        {{.text = "BPM 72 SpO2 98", .every_s = 1}, NAMED, NONE, NAMED, NONE, "BPM"},
        {{.text = "SpO2% BPM\n98% 72", .every_s = 1, .is_screen = true},
         NAMED,
         NONE,
         NAMED,
         NONE,
         "regex"},
        {{.text = "Пульс: $z", .every_s = 1}, MOVES, NONE, NONE, NONE, "Пульс"},
        {{.text = "Beat!", .every_s = 60.0 / 70}, NONE, NAMED, NONE, NONE, ""},
        {{.text = "$t $w 72 Humidity 95%", .every_s = 0.1}, NONE, NONE, NONE, NONE, ""},
        {{.text = "BPM 72", .every_s = 1, .variable = "r"}, NAMED, NONE, NONE, NONE, "serial"},
        {{.text = "BPM 0", .every_s = 1, .variable = "r"}, NAMED, NONE, NONE, NONE, "serial"},
        {{.text = "BPM $d", .every_s = 1, .variable = "r"}, MOVES, NONE, NONE, NONE, "serial"},
        {{.text = "running", .every_s = 5, .variable = "r"}, FOLLOWS, NONE, NONE, NONE, "symbol"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        readings_t readings = readings_of(cases[i].output, 1);
        const found_reading_t *found = readings.found;
        cr_expect(found[VITAL_RATE].certainty == cases[i].rate &&
                      found[VITAL_BEATS].certainty == cases[i].beats &&
                      found[VITAL_SPO2].certainty == cases[i].spo2 &&
                      found[VITAL_BREATH_RATE].certainty == cases[i].breath_rate &&
                      strstr(found[VITAL_RATE].probe, cases[i].in_probe),
                  "%s: %d %d %d %d %s", cases[i].output.text, found[0].certainty,
                  found[1].certainty, found[2].certainty, found[3].certainty,
                  found[VITAL_RATE].probe);
        cr_expect_eq(readings.echo[0] != 0, strstr(cases[i].output.text, "$w") != NULL, "%s",
                     cases[i].output.text);
    }
}

Test(readings, random_numbers_only_have_the_name)
{
    static const script_t fakes[] = {{.text = "BPM $x", .every_s = 1},
                                     {.text = "BPM $x", .every_s = 5},
                                     {.text = "BPM $k", .every_s = 1},
                                     {.text = "BPM 72 SpO2 $q", .every_s = 1}};
    for (size_t i = 0; i < COUNT_OF(fakes); i++) {
        for (uint32_t seed = 1; seed <= 40; seed++) {
            readings_t readings = readings_of(fakes[i], seed * 2654435761U);
            cr_expect(readings.found[VITAL_RATE].certainty == NAMED && readings.score < 1,
                      "%zu, seed %u: %d", i, seed, readings.found[VITAL_RATE].certainty);
        }
    }
}

Test(readings, slow_firmware_is_waited_for)
{
    static const struct {
        script_t output;
        double ready_s, period_s, most_s;
    } cases[] = {
        {{.text = "BPM $r", .every_s = 1, .from_s = 18}, 18, 1, 60},
        {{.text = "BPM $r", .every_s = 1, .from_s = 45}, 45, 1, 195},
        {{.text = "BPM $n", .every_s = 15}, 15, 15, 135},
        {{.text = "$n", .every_s = 30}, 30, 30, 195},
        {{.text = "done", .every_s = 60, .variable = "n"}, 60, 60, 255},
        {{.text = "Pulse $n", .every_s = 60, .is_screen = true}, 60, 60, 255},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        readings_t readings = readings_of(cases[i].output, 1);
        const found_reading_t *rate = &readings.found[VITAL_RATE];
        cr_expect(rate->certainty == FOLLOWS && fabs(rate->ready_s - cases[i].ready_s) < 1 &&
                      fabs(rate->period_s - cases[i].period_s) < 1 &&
                      readings.simulated_s <= cases[i].most_s,
                  "%zu: %d from %g s, each %g s, after %g s", i, rate->certainty, rate->ready_s,
                  rate->period_s, readings.simulated_s);
    }
}

Test(readings, beats_follow_only_one_to_one_and_a_metronome_does_not_move)
{
    series_t beats = true_beats(60), doubled = {0}, halved = {0};
    for (size_t i = 0; i < beats.count; i++) {
        series_add(test_arena(), &doubled, beats.items[i]);
        series_add(test_arena(), &doubled, (entry_t){.time_s = beats.items[i].time_s + 0.3});
        if (i % 2 == 0) {
            series_add(test_arena(), &halved, beats.items[i]);
        }
    }
    cr_expect_eq(following_of_beats(test_arena(), &beats, &beats, 60).certainty, FOLLOWS);
    cr_expect_eq(following_of_beats(test_arena(), &halved, &beats, 60).certainty, MOVES);
    following_t twice = following_of_beats(test_arena(), &doubled, &beats, 60);
    cr_expect(twice.certainty == MOVES && fabs(twice.ratio - 2) < 0.1);
    for (int rate_bpm = 30; rate_bpm <= 210; rate_bpm += 2) {
        series_t ticks = {0};
        for (int i = 0; i < rate_bpm; i++) {
            series_add(test_arena(), &ticks, (entry_t){.time_s = 60.0 * i / rate_bpm});
        }
        cr_expect_eq(following_of_beats(test_arena(), &ticks, &beats, 60).certainty, NONE, "%d",
                     rate_bpm);
    }
}

// Finds the reports of tests/firmware/reporter.c, and checks them on another subject.
static void find_and_check(const char *mode, const char *probes, const char *checks,
                           report_t reports[VITAL_COUNT])
{
    arena_t *arena = test_arena();
    const json_t *bench =
        bench_with(arena, NULL,
                   "{\"format\": 1, \"board\": {\"extends\": \"uno-digital-pulse\", \"step_s\": "
                   "0.002, \"probes\": {%s}},"
                   " \"firmware\": {\"file\": \"" TEST_IMAGE("reporter.elf") "\", \"set\": {%s}}}",
                   probes, mode);
    scenario_request_t request = {.library = BUILD_DIR};
    problem_t problem;
    readings_t readings;
    cr_assert(readings_find(arena, &request, bench, bench_with(arena, NULL, "[%s]", checks),
                            &readings, &problem),
              "%s", problem.message);
    bench = readings_adopt(arena, &readings, bench, reports);
    cr_assert(reports[VITAL_RATE].certainty == FOLLOWS &&
              reports[VITAL_BEATS].certainty == FOLLOWS);
    bench = bench_with(arena, bench,
                       "{\"subject\": {\"heart_rate_bpm\": 150}, \"expect\": ["
                       "{\"check\": \"tracks\", \"signal\": \"%s\", \"truth\": 150, \"max_error\": "
                       "15, \"from_s\": 3, \"min_coverage\": 0.9},"
                       "{\"check\": \"matches\", \"signal\": \"%s\", \"truth\": \"subject.beat\", "
                       "\"from_s\": 3, \"min_f1\": 1}]}",
                       reports[VITAL_RATE].signal, reports[VITAL_BEATS].signal);
    run_t *again = bench_open(arena, &request, bench, 8, &problem);
    cr_assert(again, "%s", problem.message);
    cr_assert_eq(run_to_end(again)->status, STATUS_PASSED, "%s", bench_text(arena, bench));
}

Test(readings, the_probes_work_on_real_firmware_and_a_users_own_come_first)
{
    report_t reports[VITAL_COUNT];
    find_and_check("", "", "", reports);
    cr_expect_str_eq(reports[VITAL_RATE].where, "the number after \"P\" on the serial port");
    cr_expect_str_eq(reports[VITAL_BEATS].where, "the falling edges of D13");

    find_and_check("\"is_mute\": true", "", "", reports);
    cr_expect_str_eq(reports[VITAL_RATE].where, "the variable per_minute");
    cr_expect_str_eq(reports[VITAL_BEATS].where,
                     "the first in each burst of the rising edges of D8");

    find_and_check(
        "", "\"rate\": {\"symbol\": \"per_minute\"}",
        "{\"check\": \"tracks\", \"signal\": \"rate\", \"truth\": \"subject.beat_rate_bpm\"},"
        "{\"check\": \"matches\", \"signal\": \"D13\", \"truth\": \"subject.beat\"}",
        reports);
    cr_expect_str_eq(reports[VITAL_RATE].where, "the signal rate");
    cr_expect_str_eq(reports[VITAL_RATE].signal, "rate_2");
    cr_expect_str_eq(reports[VITAL_BEATS].signal, "D13");
}
