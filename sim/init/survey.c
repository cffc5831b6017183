#include "sim/init/survey.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

// A pin with more rising edges than this in a second carries data or PWM, not events.
#define MAX_PULSES_PER_S 10

typedef struct {
    survey_t *survey;
    timeline_t *timeline;
    unsigned events[MAX_SIGNALS];
} observer_t;

static printed_number_t *number_labelled(survey_t *survey, const printed_number_t *seen)
{
    for (size_t i = 0; i < survey->number_count; i++) {
        if (strcmp(survey->numbers[i].label, seen->label) == 0 &&
            survey->numbers[i].starts_line == seen->starts_line) {
            return &survey->numbers[i];
        }
    }
    if (survey->number_count == MAX_SURVEYED) {
        return NULL;
    }
    survey->numbers[survey->number_count] = *seen;
    return &survey->numbers[survey->number_count++];
}

// The length of the text before the next number, or before whatever ends the text.
static size_t label_length(const char *text)
{
    size_t length = 0;
    // The 2 of SpO2 starts no number.
    while ((text[length] == '\t' || (text[length] >= ' ' && text[length] <= '~')) &&
           !(isdigit((unsigned char)text[length]) && !(length > 0 && text[length - 1] == 'O'))) {
        length++;
    }
    return length - (length > 0 && text[length - 1] == '-' && text[length]);
}

// As after the 72 of "72 bpm, SpO2 97", but not after the 512 of "512 BPM: 72".
static bool starts_with_unit(const char *text)
{
    text += strspn(text, " ");
    if (strncasecmp(text, "bpm", 3) != 0) {
        return false;
    }
    text += 3 + strspn(text + 3, " ");
    return !*text || !strchr(":=0123456789", *text);
}

// "Pulse" and "heart" alone will not do: they label raw samples too.
static bool names_a_rate(const char *label)
{
    static const char *const names[] = {"bpm", "heart rate", "heartrate", "heart_rate",
                                        "pulse rate"};
    bool is_named = false;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        is_named |= strcasestr(label, names[i]) != NULL;
    }
    const char *initials = strstr(label, "HR");
    return is_named || (initials && (initials == label || !isalpha((unsigned char)initials[-1])) &&
                        !isalpha((unsigned char)initials[2]));
}

static void note_number(const observer_t *observer, const printed_number_t *seen, double value,
                        int64_t time_ns)
{
    printed_number_t *number = number_labelled(observer->survey, seen);
    if (!number) {
        return;
    }
    number->count++;
    double time_s = s_from_ns(time_ns);
    if (time_s >= SURVEY_SETTLED_S && time_s < SURVEY_RISE_FROM_S) {
        number->worst_resting_error_bpm =
            fmax(number->worst_resting_error_bpm, fabs(value - SURVEY_REST_BPM));
    } else if (time_s >= SURVEY_RISE_TO_S) {
        number->least_risen_error_bpm =
            fmin(number->least_risen_error_bpm, fabs(value - SURVEY_RISEN_BPM));
    }
}

// Takes the first number of a line, and any later one that is called a rate.
static void note_line(const observer_t *observer, const change_t *change)
{
    observer->survey->has_printed = true;
    for (const char *text = change->line;;) {
        printed_number_t seen = {.starts_line = text == change->line,
                                 .worst_resting_error_bpm = NAN,
                                 .least_risen_error_bpm = NAN};
        size_t length = label_length(text);
        const char *digits = text + length + (text[length] == '-');
        if (!isdigit((unsigned char)*digits) || length >= sizeof seen.label) {
            return;
        }
        // In "72 bpm, SpO2: 97" the unit is no part of the second label.
        size_t start = seen.starts_line ? 0 : length;
        while (start > 0 && !strchr(",;|\t", text[start - 1])) {
            start--;
        }
        memcpy(seen.label, text + start, length - start);
        double value = strtod(text + length, NULL);
        text = digits + strspn(digits, "0123456789.");
        seen.is_called_a_rate =
            names_a_rate(seen.label) || (seen.starts_line && starts_with_unit(text));
        if (seen.starts_line || seen.is_called_a_rate) {
            note_number(observer, &seen, value, change->time_ns);
        }
    }
}

static void note_change(void *context, const change_t *change)
{
    observer_t *observer = context;
    const char *name = timeline_signal(observer->timeline, change->signal)->name;
    if (!name || !change->is_event) {
        return;
    }
    observer->events[change->signal]++;
    if (strcmp(name, "serial") == 0) {
        note_line(observer, change);
    } else if (strcmp(name, "cpu.stack_bytes") == 0) {
        observer->survey->stack_bytes = fmax(observer->survey->stack_bytes, change->value);
    } else if (observer->survey->adc_channel < 0 && strncmp(name, "adc", 3) == 0) {
        observer->survey->adc_channel = (int)strtol(name + 3, NULL, 10);
    }
}

static const char *board_name_of(const scenario_t *scenario, const char *pin)
{
    JSON_FOR_EACH (alias, scenario->nodes->pin_names) {
        if (alias->text && strcmp(alias->text, pin) == 0) {
            return alias->key;
        }
    }
    return pin;
}

const survey_t *survey_run(run_t *run)
{
    const scenario_t *scenario = run->scenario;
    survey_t *survey = ARENA_NEW(scenario->arena, survey_t);
    observer_t *observer = ARENA_NEW(scenario->arena, observer_t);
    survey->adc_channel = -1;
    observer->survey = survey;
    observer->timeline = scenario->timeline;
    timeline_listen(observer->timeline, (listener_t){observer, .changed = note_change});
    survey->outcome = run_to_end(run);

    for (signal_id_t id = 0; id < timeline_signal_count(observer->timeline); id++) {
        const signal_t *signal = timeline_signal(observer->timeline, id);
        unsigned pulses = observer->events[id];
        if (signal->role == ROLE_PIN && pulses > 1 &&
            pulses <= MAX_PULSES_PER_S * scenario->duration_s && survey->pin_count < MAX_SURVEYED) {
            survey->pins[survey->pin_count++] = board_name_of(scenario, signal->name);
        }
    }
    return survey;
}
