#include "sim/discover/readings/candidates.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/pattern.h"
#include "sim/base/text.h"
#include "sim/bench/bench.h"
#include "sim/discover/readings/following.h"
#include "sim/discover/readings/phrases.h"

#define SERIAL_EVERY_S 0.25
#define WAVE_FROM_S 4
#define WAVE_EVERY_S 0.015

// Until then a firmware that has said nothing may be counting for a minute.
#define LONGEST_SILENCE_S 70
// Once one sign moves, the others get until then.
#define LONGEST_DELAY_S 100

// One way to read a channel.
typedef struct {
    const channel_t *channel;
    const phrase_t *phrase; // NULL unless the channel is text
    label_t label;
    const char *where;
    series_t series;      // its readings or its events
    double placeholder;   // one of its own, besides the usual; or 0
    double placeholder_s; // when it last gave any
    bool is_event, is_thinned, is_waveform;
} candidate_t;

typedef struct {
    candidate_t candidate;
    following_t following;
    certainty_t certainty;
    double rank;
} choice_t;

typedef struct {
    arena_t *arena;
    const transcript_t *transcript;
    choice_t best[VITAL_COUNT];
    double evidence[VITAL_COUNT]; // of the sensor being right, for which a variable will do
    bool needs_time[VITAL_COUNT];
    candidate_t echo;
} chooser_t;

// Any other number counts, so that an overflow is a wrong reading.
#define USUAL_PLACEHOLDERS "0, -1, -999"

static void add_reading(arena_t *arena, candidate_t *candidate, double time_s, double value)
{
    static const double rare[] = {255, 999, 9999, 65535, -2, -99, -100, -9999};
    for (size_t i = 0; candidate->series.count == 0 && i < COUNT_OF(rare); i++) {
        if (value == rare[i] && candidate->placeholder == 0) {
            candidate->placeholder = value;
        }
    }
    if (value == 0 || value == -1 || value == -999 || value == candidate->placeholder) {
        candidate->placeholder_s = time_s;
    } else if (isfinite(value)) {
        series_add(arena, &candidate->series, (entry_t){time_s, .value = value});
    }
}

// Takes the readings as a probe with "every_s" would. NaN is no number.
static void take_readings(chooser_t *chooser, candidate_t *candidate, const series_t *numbers)
{
    channel_kind_t kind = candidate->channel->kind;
    bool is_held = kind == CHANNEL_SCREEN || kind == CHANNEL_VARIABLE;
    double due_s = 0;
    for (size_t i = 0; i < numbers->count; i++) {
        entry_t number = numbers->items[i];
        double next_s =
            i + 1 < numbers->count ? numbers->items[i + 1].time_s : chooser->transcript->end_s;
        candidate->is_thinned |= i + 1 < numbers->count && next_s < number.time_s + SERIAL_EVERY_S;
        double time_s = is_held ? fmax(due_s, number.time_s) : number.time_s;
        while (time_s >= due_s && (time_s < next_s || time_s == number.time_s)) {
            size_t count = candidate->series.count;
            add_reading(chooser->arena, candidate, time_s, number.value);
            if (candidate->series.count > count) {
                due_s = time_s + (is_held ? HELD_EVERY_S : SERIAL_EVERY_S);
            }
            time_s = is_held ? time_s + HELD_EVERY_S : INFINITY;
        }
    }
}

static bool is_hidden(const candidate_t *candidate, vital_t vital)
{
    const channel_t *channel = candidate->channel;
    return json_member(channel->keys, "symbol") && !channel->is_checked[vital];
}

static bool is_on_screen(const candidate_t *candidate)
{
    return json_member(candidate->channel->keys, "text");
}

// What is not called by its name must look more like it.
static certainty_t certainty_of_reading(const chooser_t *chooser, const candidate_t *candidate,
                                        vital_t vital, const following_t *following)
{
    label_t label = candidate->label;
    bool is_named = label.vital == vital && !label.is_other;
    if (candidate->channel->is_checked[vital]) {
        return following->certainty ? following->certainty : CERTAINTY_NAMED;
    }
    if (is_hidden(candidate, vital)) {
        bool is_enough = is_named
                             ? following->is_plausible
                             : vital == VITAL_RATE && following->certainty == CERTAINTY_FOLLOWS;
        return is_enough ? following->certainty : CERTAINTY_NONE;
    }
    if (following->certainty == CERTAINTY_FOLLOWS) {
        return CERTAINTY_FOLLOWS;
    }
    if (label.is_other || (label.vital != VITAL_COUNT && !is_named) ||
        !(label.is_certain || (following->is_plausible && !candidate->is_waveform))) {
        return CERTAINTY_NONE;
    }
    // A banner's number is no reading, nor is a percentage a saturation.
    const series_t *series = &candidate->series;
    double last_s = series->count > 0 ? series->items[series->count - 1].time_s : 0;
    bool lasts = fmax(last_s, candidate->placeholder_s) > fmin(5, chooser->transcript->end_s / 2);
    bool is_called_so = is_named && lasts && (label.is_certain || vital != VITAL_SPO2);
    return following->certainty ? following->certainty
           : is_called_so       ? CERTAINTY_NAMED
                                : CERTAINTY_NONE;
}

static certainty_t certainty_of_beats(const candidate_t *candidate, const following_t *following)
{
    const phrase_t *phrase = candidate->phrase;
    if (following->certainty == CERTAINTY_FOLLOWS) {
        return CERTAINTY_FOLLOWS;
    }
    if (candidate->channel->is_checked[VITAL_BEATS]) {
        return following->certainty ? following->certainty : CERTAINTY_NAMED;
    }
    // A rate may be printed at every other beat, and nothing is wrong with that.
    bool may_skip = phrase && phrase->comes_with_numbers && following->ratio < 1.2;
    if (is_hidden(candidate, VITAL_BEATS) || may_skip || !following->is_plausible) {
        return CERTAINTY_NONE;
    }
    bool looks_so = !phrase || (candidate->label.mentions_beat && !phrase->comes_with_numbers);
    return following->certainty ? following->certainty
           : looks_so           ? CERTAINTY_NAMED
                                : CERTAINTY_NONE;
}

// The order is: a check's own signal; what follows; what has the name and moves, or only has the
// name; what only moves; variables. Among those that move, what a user would read comes first.
static double rank_of(const chooser_t *chooser, const choice_t *choice, vital_t vital)
{
    const candidate_t *candidate = &choice->candidate;
    const channel_t *channel = candidate->channel;
    label_t label = candidate->label;
    bool is_named = channel->is_checked[vital] ||
                    (candidate->is_event ? !candidate->phrase || label.mentions_beat
                                         : label.vital == vital && !label.is_other);
    bool moves = choice->certainty >= CERTAINTY_MOVES;
    double rank = choice->certainty == CERTAINTY_FOLLOWS ? 100
                  : moves                                ? (is_named ? 80 : 45)
                  : label.is_certain                     ? 60
                                                         : 35;
    if (candidate->series.count == 0) { // only a 0 that stays is what the firmware has to say
        rank = candidate->placeholder_s > chooser->transcript->end_s * 0.7 ? 55 : 5;
    }
    rank += 20 * choice->following.coverage + 15 * choice->following.quality;
    rank += (is_named ? 5 : 0) - (label.is_other ? 40 : 0) + (channel->is_users ? 2 : 0);
    rank += candidate->phrase ? candidate->phrase->merit : 0;
    if (candidate->is_event) {
        rank += candidate->phrase ? (candidate->phrase->comes_with_numbers ? -6 : -3) : 0;
    } else {
        double for_reader = (label.is_average ? 1 : 0) + (is_on_screen(candidate) ? 1.1 : 0);
        rank +=
            for_reader * (moves && (is_named || choice->certainty == CERTAINTY_FOLLOWS) ? 30 : 2);
    }
    return channel->is_checked[vital] ? rank + 200 : is_hidden(candidate, vital) ? rank / 5 : rank;
}

static void consider(chooser_t *chooser, choice_t choice, vital_t vital)
{
    const candidate_t *candidate = &choice.candidate;
    const following_t *following = &choice.following;
    bool is_named = candidate->label.vital == vital && !candidate->label.is_other;
    bool may_be_it = candidate->channel->is_checked[vital] ||
                     (is_named && candidate->label.is_certain) ||
                     (following->is_plausible &&
                      (is_named || (vital == VITAL_RATE && !candidate->label.is_certain)));
    chooser->needs_time[vital] |=
        following->needs_time && may_be_it &&
        (!is_hidden(candidate, vital) ||
         (vital == VITAL_RATE && is_named && candidate->label.is_certain));
    if (choice.certainty == CERTAINTY_NONE) {
        return;
    }
    double evidence =
        choice.certainty == CERTAINTY_NAMED
            ? 0.1 + 0.05 * following->coverage
            : (int)choice.certainty - 1 + following->quality * (0.5 + following->coverage / 2);
    chooser->evidence[vital] = fmax(chooser->evidence[vital], evidence);
    choice.rank = rank_of(chooser, &choice, vital);
    if (choice.rank > chooser->best[vital].rank) {
        chooser->best[vital] = choice;
    }
}

static void consider_events(chooser_t *chooser, candidate_t candidate, const series_t *events)
{
    const transcript_t *transcript = chooser->transcript;
    arena_t scratch = {0};
    candidate.is_event = true;
    candidate.series = *events;
    choice_t choice = {candidate, .following = following_of_beats(
                                      &scratch, events, &transcript->beats, transcript->end_s)};
    arena_release(&scratch);
    choice.certainty = certainty_of_beats(&candidate, &choice.following);
    consider(chooser, choice, VITAL_BEATS);
}

static bool is_waveform(const chooser_t *chooser, const series_t *numbers)
{
    arena_t scratch = {0};
    series_t samples = {0};
    double due_s = WAVE_FROM_S;
    for (size_t i = 0; i < numbers->count && numbers->items[i].time_s < FOLLOWING_STEADY_S; i++) {
        if (numbers->items[i].time_s >= due_s && isfinite(numbers->items[i].value)) {
            due_s = numbers->items[i].time_s + WAVE_EVERY_S;
            series_add(&scratch, &samples, numbers->items[i]);
        }
    }
    // There are few breaths in that time, and the heart's rate sways with them.
    bool is_so = following_wave_share(&samples, &chooser->transcript->beats) > 0.2 ||
                 following_wave_share(&samples, &chooser->transcript->breaths) > 0.7;
    arena_release(&scratch);
    return is_so;
}

static void consider_numbers(chooser_t *chooser, candidate_t candidate, const series_t *numbers)
{
    take_readings(chooser, &candidate, numbers);
    candidate.is_waveform =
        candidate.channel->kind == CHANNEL_SERIAL && is_waveform(chooser, numbers);
    if (candidate.is_waveform && !chooser->echo.channel) {
        chooser->echo = candidate;
    }
    choice_t choices[VITAL_COUNT] = {0};
    certainty_t surest = CERTAINTY_NONE;
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        if (vital != VITAL_BEATS) {
            arena_t scratch = {0};
            following_t following = following_of_readings(&scratch, vital, &candidate.series,
                                                          chooser->transcript->end_s);
            arena_release(&scratch);
            choices[vital] = (choice_t){
                candidate, following,
                .certainty = certainty_of_reading(chooser, &candidate, vital, &following)};
            surest = choices[vital].certainty > surest ? choices[vital].certainty : surest;
        }
    }
    // A number is only one thing, whatever the words beside it.
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        if (vital != VITAL_BEATS &&
            (choices[vital].certainty == surest || candidate.channel->is_checked[vital])) {
            consider(chooser, choices[vital], vital);
        }
    }
}

// Each match, with its number. A picture without one gives NaN, since the number has then gone.
static series_t search(arena_t *arena, const channel_t *channel, const phrase_t *phrase)
{
    problem_t problem;
    pattern_t *pattern = pattern_compile(arena, phrase->regex, &problem);
    pattern_t *heading = phrase->heading ? pattern_compile(arena, phrase->heading, &problem) : NULL;
    series_t found = {0};
    for (size_t i = 0; pattern && i < channel->entries.count; i++) {
        const entry_t *entry = &channel->entries.items[i];
        pattern_match_t match;
        if ((!heading ||
             (i > 0 && pattern_find(heading, entry[-1].line, 0, &match) == PATTERN_FOUND)) &&
            pattern_find(pattern, entry->line, 0, &match) == PATTERN_FOUND) {
            char number[32];
            snprintf(number, sizeof number, "%.*s", (int)(match.group_end - match.group_start),
                     entry->line + match.group_start);
            series_add(arena, &found, (entry_t){entry->time_s, .value = strtod(number, NULL)});
        } else if (channel->kind == CHANNEL_SCREEN) {
            series_add(arena, &found, (entry_t){entry->time_s, .value = NAN});
        }
    }
    return found;
}

static void consider_text(chooser_t *chooser, const labels_t *labels, const channel_t *channel)
{
    arena_t *arena = chooser->arena;
    for (const phrase_t *phrase =
             phrases_find(arena, labels, &channel->entries, channel->kind == CHANNEL_SCREEN);
         phrase; phrase = phrase->next) {
        candidate_t candidate = {
            channel, phrase, phrase->label,
            .where = arena_printf(arena, "%s on %s", phrase->where, channel->where)};
        arena_t scratch = {0};
        series_t found = search(&scratch, channel, phrase);
        (phrase->is_event ? consider_events : consider_numbers)(chooser, candidate, &found);
        arena_release(&scratch);
    }
}

static void consider_channel(chooser_t *chooser, const labels_t *labels, const channel_t *channel)
{
    if (channel->kind == CHANNEL_SERIAL || channel->kind == CHANNEL_SCREEN) {
        consider_text(chooser, labels, channel);
        return;
    }
    candidate_t candidate = {channel,
                             .label = labels_read(labels, channel->name ? channel->name : "", ""),
                             .where = channel->where};
    if (channel->kind != CHANNEL_EVENTS) {
        consider_numbers(chooser, candidate, &channel->entries);
    }
    // An oximeter's LEDs blink all the time, but may pause while a beat is drawn.
    if (channel->kind != CHANNEL_READINGS && channel->burst_s < 0.6 * chooser->transcript->end_s) {
        consider_events(chooser, candidate, &channel->entries);
    }
}

static bool comes_in_bursts(const channel_t *channel)
{
    return channel->edge_count > 3 * channel->entries.count;
}

// The keys that find the candidate, with the one that gives the probe's kind first.
static const json_t *probe_of(arena_t *arena, const candidate_t *candidate)
{
    const json_t *keys = candidate->channel->keys;
    const phrase_t *phrase = candidate->phrase;
    if (!phrase) {
        return keys;
    }
    if (candidate->channel->kind == CHANNEL_SCREEN) {
        return bench_with(arena, keys, "{\"regex\": %s}", bench_quote(arena, phrase->regex));
    }
    json_t *probe = json_new_object(arena, "the bench");
    json_put_text(arena, probe, "serial", phrase->regex);
    if (phrase->heading) {
        json_put_text(arena, probe, "heading", phrase->heading);
    }
    JSON_FOR_EACH (key, keys) {
        json_put(probe, json_copy(arena, key));
    }
    return probe;
}

static const json_t *report_probe_of(arena_t *arena, const candidate_t *candidate, vital_t vital)
{
    const json_t *probe = probe_of(arena, candidate);
    if (candidate->is_event) {
        return !candidate->phrase && comes_in_bursts(candidate->channel)
                   ? bench_with(arena, probe, "{\"gap_s\": %g}", BURST_GAP_S)
                   : probe;
    }
    bool is_serial = json_member(probe, "serial");
    if (!json_member(probe, "unit")) {
        probe = bench_with(arena, probe, "{\"unit\": \"%s\"}", vital == VITAL_SPO2 ? "%" : "1/min");
    }
    if (!json_member(probe, "no_reading")) {
        probe = bench_with(
            arena, probe, "{\"no_reading\": [" USUAL_PLACEHOLDERS "%s]}",
            candidate->placeholder != 0 ? arena_printf(arena, ", %g", candidate->placeholder) : "");
    }
    return is_serial && !candidate->is_thinned
               ? probe
               : bench_with(arena, probe, "{\"every_s\": %g}",
                            is_serial ? SERIAL_EVERY_S : HELD_EVERY_S);
}

// False if it does not fit.
static bool put_json(arena_t *arena, char *text, size_t size, const json_t *value)
{
    return (size_t)snprintf(text, size, "%s", bench_text(arena, value)) < size;
}

static void describe(arena_t *arena, const choice_t *choice, vital_t vital, found_reading_t *found)
{
    const candidate_t *candidate = &choice->candidate;
    const channel_t *channel = candidate->channel;
    *found =
        (found_reading_t){choice->certainty, .ready_s = choice->following.ready_s,
                          .period_s = choice->following.period_s, .ratio = choice->following.ratio,
                          .is_hidden = is_hidden(candidate, vital)};
    if (!channel->keys || !put_json(arena, found->probe, sizeof found->probe,
                                    report_probe_of(arena, candidate, vital))) {
        found->probe[0] = '\0';
        snprintf(found->signal, sizeof found->signal, "%s", channel->name ? channel->name : "");
    }
    const char *lead = !candidate->is_event ? (candidate->label.is_average ? "the average: " : "")
                       : channel->kind == CHANNEL_VARIABLE ? "the changes of "
                       : !candidate->phrase && comes_in_bursts(channel)
                           ? "the first in each burst of "
                           : "";
    snprintf(found->where, sizeof found->where, "%s%s", lead, candidate->where);
}

static bool moves_in_sight(const chooser_t *chooser, vital_t vital)
{
    const choice_t *best = &chooser->best[vital];
    return best->certainty >= CERTAINTY_MOVES && !is_hidden(&best->candidate, vital);
}

// Drops the beats that are only a guess, where there is something better to grade.
static void drop_doubtful_beats(chooser_t *chooser)
{
    choice_t *beats = &chooser->best[VITAL_BEATS];
    if (beats->certainty == CERTAINTY_NONE || beats->candidate.channel->is_checked[VITAL_BEATS]) {
        return;
    }
    bool has_reading = false, has_moving_reading = false;
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        has_reading |= vital != VITAL_BEATS && chooser->best[vital].certainty != CERTAINTY_NONE;
        has_moving_reading |=
            vital != VITAL_BEATS && chooser->best[vital].certainty >= CERTAINTY_MOVES;
    }
    bool may_be_a_status_light = beats->certainty == CERTAINTY_NAMED && !beats->candidate.phrase;
    if ((has_moving_reading && may_be_a_status_light) ||
        (has_reading && is_hidden(&beats->candidate, VITAL_BEATS))) {
        *beats = (choice_t){0};
    }
}

static bool needs_time(const chooser_t *chooser)
{
    bool has_reading = false, is_slow = false, may_come = false;
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        bool moves = vital != VITAL_BEATS && moves_in_sight(chooser, vital);
        has_reading |= moves;
        is_slow |= moves && chooser->best[vital].following.needs_time;
        may_come |= !moves && chooser->needs_time[vital];
    }
    double end_s = chooser->transcript->end_s;
    return is_slow || (has_reading ? may_come && end_s < LONGEST_DELAY_S
                                   : may_come || end_s < LONGEST_SILENCE_S);
}

bool candidates_choose(arena_t *arena, const transcript_t *transcript, readings_t *readings)
{
    chooser_t *chooser = ARENA_NEW(arena, chooser_t);
    chooser->arena = arena;
    chooser->transcript = transcript;
    const labels_t *labels = labels_create(arena);
    for (const channel_t *channel = transcript->channels; channel; channel = channel->next) {
        consider_channel(chooser, labels, channel);
    }
    drop_doubtful_beats(chooser);

    *readings = (readings_t){0};
    double period_s = NAN;
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        found_reading_t *found = &readings->found[vital];
        readings->score += chooser->evidence[vital];
        if (chooser->best[vital].certainty != CERTAINTY_NONE) {
            describe(arena, &chooser->best[vital], vital, found);
            // A steady saturation seldom changes, but is worked out as often as the rate.
            period_s = vital == VITAL_RATE ? found->period_s : period_s;
            found->period_s =
                vital == VITAL_SPO2 ? fmin(found->period_s, period_s) : found->period_s;
            found->period_s = isnan(found->period_s) ? 1 : found->period_s;
        }
    }
    if (chooser->echo.channel) {
        readings->score += 0.2;
        snprintf(readings->echo, sizeof readings->echo, "%s", chooser->echo.where);
        put_json(arena, readings->echo_probe, sizeof readings->echo_probe,
                 probe_of(arena, &chooser->echo));
    }
    return needs_time(chooser);
}
