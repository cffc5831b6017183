#include "sim/report/console.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/text.h"

void console_print_label(FILE *stream, const char *label, bool is_good)
{
    const char *no_colour = getenv("NO_COLOR");
    if (isatty(fileno(stream)) && !(no_colour && *no_colour)) {
        fprintf(stream, "\033[%sm%-5s\033[0m ", is_good ? "32" : "1;31", label);
    } else {
        fprintf(stream, "%-5s ", label);
    }
}

void console_print_status(FILE *stream, status_t status)
{
    static const char *const labels[] = {"PASS", "FAIL", "ERROR", "CRASH"};
    console_print_label(stream, labels[status], status == STATUS_PASSED);
}

static void print_line(FILE *stream, const char *lead, const char *text)
{
    fputs(lead, stream);
    write_plain(stream, text);
    fputc('\n', stream);
}

static void print_verdict(FILE *stream, const verdict_t *verdict)
{
    fputs("  ", stream);
    console_print_label(stream, verdict->passed ? "ok" : "FAIL", verdict->passed);
    write_plain(stream, verdict->name);
    if (verdict->passed) {
        print_line(stream, ": ", verdict->measured);
        return;
    }
    fprintf(stream, " (looking %s)\n", verdict_window(verdict).text);
    print_line(stream, "          expected  ", verdict->expected);
    print_line(stream, "          measured  ", verdict->measured);
}

static void print_drawn(FILE *stream, const outcome_t *outcome)
{
    const size_t width = 100;
    const char *const usual = "subject.";
    size_t column = width;
    for (size_t i = 0; i < outcome->drawn.count; i++) {
        const char *key = outcome->drawn.items[i].key;
        char item[sizeof outcome->drawn.items->key + 32];
        snprintf(item, sizeof item, " %s %g%s",
                 key + (strncmp(key, usual, strlen(usual)) == 0 ? strlen(usual) : 0),
                 outcome->drawn.items[i].value, i + 1 < outcome->drawn.count ? "," : "");
        if (i == 0) {
            column = (size_t)fprintf(stream, "  seed %" PRId64 " drew", outcome->seed);
        } else if (column + strlen(item) > width) {
            column = (size_t)fprintf(stream, "\n   ") - 1;
        }
        write_plain(stream, item);
        column += strlen(item);
    }
    fputs(outcome->drawn.count > 0 ? "\n" : "", stream);
}

void console_print_run(FILE *stream, const outcome_t *outcome)
{
    print_line(stream, "", outcome->name);
    print_drawn(stream, outcome);
    for (size_t i = 0; i < outcome->verdict_count; i++) {
        print_verdict(stream, &outcome->verdicts[i]);
    }
    console_print_status(stream, outcome->status);
    if (outcome->verdict_count == 0) {
        fputs("no checks", stream);
    } else {
        fprintf(stream, "%zu of %zu checks held",
                outcome->verdict_count - outcome_failure_count(outcome), outcome->verdict_count);
    }
    fprintf(stream, " in %.9g simulated seconds\n", outcome->simulated_s);
}

void console_print_test(FILE *stream, const outcome_t *outcome)
{
    console_print_status(stream, outcome->status);
    print_line(stream, "", outcome->path);
    if (outcome->status == STATUS_BAD_INPUT || outcome->status == STATUS_CRASHED) {
        print_line(stream, "  ", outcome->problem.message);
    }
    if (outcome->status != STATUS_PASSED) {
        print_drawn(stream, outcome);
    }
    for (size_t i = 0; i < outcome->verdict_count; i++) {
        if (!outcome->verdicts[i].passed) {
            print_verdict(stream, &outcome->verdicts[i]);
        }
    }
    for (size_t i = 0; i < outcome->warnings.count; i++) {
        print_line(stream, "  warning: ", outcome->warnings.messages[i]);
    }
}

void console_print_warnings(FILE *stream, const warnings_t *warnings)
{
    for (size_t i = 0; i < warnings->count; i++) {
        print_line(stream, "vitalrig: warning: ", warnings->messages[i]);
    }
}

void console_print_problem(const problem_t *problem)
{
    fflush(stdout);
    print_line(stderr, "vitalrig: ", problem->message);
}
