#include <string.h>

#include "sim/base/text.h"
#include "sim/grade/report/changes.h"
#include "sim/grade/report/report.h"
#include "sim/grade/report/words.h"
#include "sim/report/console.h"

#define WIDTH 100
#define HEIGHT 45
#define LABEL_WIDTH 6
#define NAME_WIDTH 13
#define DETAIL_INDENT 8
#define MAX_TROUBLE_LINES 12

typedef struct {
    FILE *stream; // NULL while the lines are only counted
    arena_t *arena;
    const card_t *card;
    size_t line_count;

    // How the card is shortened to fit.
    bool folds_causes;
    size_t most_commands, most_causes;
} screen_t;

// The columns that write_plain() fills with the next character.
static size_t next_width(const char **text)
{
    uint32_t code = utf8_next(text);
    return code < ' ' || (code >= 0x7F && code < 0xA0) ? 4 : 1;
}

static size_t width_of(const char *text)
{
    size_t width = 0;
    while (*text) {
        width += next_width(&text);
    }
    return width;
}

// Where a line of at most `width` columns ends: between two words, if it can.
static const char *line_end(const char *text, size_t width)
{
    const char *space = NULL;
    const char *end = text;
    for (size_t used = 0; *end && *end != '\n';) {
        space = *end == ' ' && used > width / 2 ? end : space;
        const char *next = end;
        used += next_width(&next);
        if (used > width) {
            return space ? space : end;
        }
        end = next;
    }
    return end;
}

static void put_line(screen_t *screen, size_t indent, const char *text)
{
    screen->line_count++;
    if (screen->stream) {
        fprintf(screen->stream, "%*s", (int)indent, "");
        write_plain(screen->stream, text);
        fputc('\n', screen->stream);
    }
}

// The first line goes on from `column`, and the others hang below it. What does not fit is cut off.
static void put_text(screen_t *screen, size_t column, const char *text, size_t most_lines)
{
    for (size_t line = 0; line == 0 || (*text && line < most_lines); line++) {
        const char *end = line_end(text, WIDTH - column);
        bool is_cut = line + 1 == most_lines && end[strspn(end, " \n")];
        end = is_cut ? line_end(text, WIDTH - column - 1) : end;
        put_line(screen, line ? column : 0,
                 arena_printf(screen->arena, "%.*s%s", (int)(end - text), text, is_cut ? "…" : ""));
        text = end + (*end == ' ' || *end == '\n');
    }
}

// Returns the column that it reaches.
static size_t put_word(screen_t *screen, const char *word, size_t width)
{
    size_t length = (size_t)(line_end(word, WIDTH / 3) - word);
    word = arena_copy(screen->arena, word, length);
    size_t gap = width_of(word) < width ? width - width_of(word) : 1;
    if (screen->stream) {
        write_plain(screen->stream, word);
        fprintf(screen->stream, "%*s", (int)gap, "");
    }
    return width_of(word) + gap;
}

static void put_label(screen_t *screen, const char *label, bool is_good)
{
    if (screen->stream) {
        console_print_label(screen->stream, label, is_good);
    }
}

static void put_indented(screen_t *screen, size_t indent, const char *text, size_t most_lines)
{
    put_text(screen, put_word(screen, "", indent), text, most_lines);
}

static void put_device(screen_t *screen)
{
    const device_t *device = screen->card->device;
    put_text(screen, 0,
             arena_printf(screen->arena, "%s%s%s", device->name, device->setup ? ": " : "",
                          device->setup ? device->setup : ""),
             2);
    for (vital_t vital = 0; vital < VITAL_COUNT; vital++) {
        const report_t *report = &device->reports[vital];
        if (report->certainty != CERTAINTY_NONE) {
            const char *name = arena_printf(screen->arena, "  %s:", card_vitals[vital].name);
            put_text(screen, put_word(screen, name, 15),
                     arena_printf(screen->arena, "%s (%s)", report->where,
                                  card_certainties[report->certainty].text),
                     2);
        }
    }
    if (device->trouble) {
        put_line(screen, 0, "");
        put_text(screen, 0, device->trouble, MAX_TROUBLE_LINES);
    }
    put_line(screen, 0, "");
}

static bool says_the_same(const trial_result_t *one, const trial_result_t *other)
{
    if (one->status != other->status) {
        return false;
    }
    return one->status == TRIAL_SKIPPED
               ? strcmp(one->answer, other->answer) == 0
               : one->cause && other->cause && strcmp(one->cause, other->cause) == 0;
}

// The first trial with this one's cause, or its reason to be skipped.
static const trial_result_t *first_alike(const card_t *card, const trial_result_t *trial)
{
    const trial_result_t *first = card->trials;
    while (first < trial && !says_the_same(first, trial)) {
        first++;
    }
    return first;
}

// It is left for the terminal to wrap, so that it can be copied.
static void put_command(screen_t *screen, const char *command)
{
    put_line(screen, DETAIL_INDENT, command);
    screen->line_count += (DETAIL_INDENT + width_of(command) - 1) / WIDTH;
}

// Returns how many commands it has left out.
static size_t put_trials(screen_t *screen)
{
    const card_t *card = screen->card;
    size_t shown = 0, hidden = 0, causes = 0;
    for (size_t i = 0; i < card->trial_count; i++) {
        const trial_result_t *trial = &card->trials[i], *first = first_alike(card, trial);
        if (trial->status == TRIAL_SKIPPED) {
            continue;
        }
        bool has_failed = trial->status == TRIAL_FAILED;
        bool is_folded = has_failed && screen->folds_causes && first != trial;
        put_label(screen, has_failed ? "FAIL" : "ok", !has_failed);
        put_text(screen, LABEL_WIDTH + put_word(screen, trial->name, NAME_WIDTH),
                 is_folded
                     ? arena_printf(screen->arena, "%s (as in %s)", trial->answer, first->name)
                     : trial->answer,
                 2);
        if (has_failed && trial->cause && !is_folded && causes++ < screen->most_causes) {
            put_indented(screen, DETAIL_INDENT, trial->cause, 2);
        }
        if (has_failed && trial->view_command && !is_folded && shown < screen->most_commands) {
            put_command(screen, trial->view_command);
            shown++;
        } else {
            hidden += has_failed && trial->view_command;
        }
    }
    return hidden;
}

static void put_skipped(screen_t *screen)
{
    const card_t *card = screen->card;
    const trial_result_t *end = card->trials + card->trial_count;
    for (const trial_result_t *trial = card->trials; trial < end; trial++) {
        if (trial->status != TRIAL_SKIPPED || first_alike(card, trial) != trial) {
            continue;
        }
        const char *names = trial->name;
        for (const trial_result_t *other = trial + 1; other < end; other++) {
            if (says_the_same(trial, other)) {
                names = arena_printf(screen->arena, "%s, %s", names, other->name);
            }
        }
        put_text(screen, put_word(screen, "skip", LABEL_WIDTH),
                 arena_printf(screen->arena, "%s: %s", names, trial->answer), 4);
    }
}

static void put_changes(screen_t *screen, bool is_worse)
{
    const size_t most_lines = is_worse ? 5 : 3;
    const char *text = NULL;
    for (const card_change_t *change = screen->card->changes->first; change;
         change = change->next) {
        if (change->is_worse == is_worse) {
            text = text ? arena_printf(screen->arena, "%s; %s", text, change->text) : change->text;
        }
    }
    if (text) {
        put_label(screen, is_worse ? "Worse: " : "Better:", !is_worse);
        put_text(screen, DETAIL_INDENT, text, most_lines);
    }
}

static void put_card(screen_t *screen)
{
    const card_t *card = screen->card;
    screen->line_count = 0;
    put_device(screen);
    size_t first_row = screen->line_count;
    size_t hidden = put_trials(screen);
    put_skipped(screen);
    if (screen->line_count > first_row) {
        put_line(screen, 0, "");
    }
    if (card->changes) {
        put_changes(screen, true);
        put_changes(screen, false);
    }
    if (screen->stream) {
        console_print_status(screen->stream, card->status);
    }
    put_text(screen, LABEL_WIDTH,
             arena_printf(screen->arena, "%s%s", card_verdict(screen->arena, card),
                          hidden ? "; --html and --json have the rest" : ""),
             2);
    put_line(screen, 0, CARD_DISCLAIMER);
}

void card_print(FILE *stream, const card_t *card)
{
    arena_t arena = {0};
    screen_t screen = {.arena = &arena,
                       .card = card,
                       .most_commands = card->trial_count,
                       .most_causes = card->trial_count};
    for (put_card(&screen); screen.line_count > HEIGHT; put_card(&screen)) {
        if (!screen.folds_causes) {
            screen.folds_causes = true;
        } else if (screen.most_commands > 1) {
            screen.most_commands--;
        } else if (screen.most_causes > 1) {
            screen.most_causes--;
        } else {
            break;
        }
    }
    screen.stream = stream;
    put_card(&screen);
    arena_release(&arena);
}
