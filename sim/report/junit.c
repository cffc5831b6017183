#include "sim/report/junit.h"

#include <inttypes.h>

#include "sim/base/text.h"

typedef struct {
    size_t tests, failures, errors, skipped;
} tally_t;

static bool has_error(const outcome_t *outcome)
{
    return outcome->status == STATUS_BAD_INPUT || outcome->status == STATUS_CRASHED;
}

// The run itself is a case when it broke, or when there is no other.
static bool has_own_case(const outcome_t *outcome)
{
    return has_error(outcome) || outcome->verdict_count == 0;
}

static void write_attribute(FILE *stream, const char *name, const char *text)
{
    fprintf(stream, " %s=\"", name);
    write_xml_text(stream, text);
    fputc('"', stream);
}

static tally_t tally_of(const outcome_t *outcomes, size_t count)
{
    tally_t tally = {0};
    for (const outcome_t *outcome = outcomes; outcome < outcomes + count; outcome++) {
        if (!outcome_is_of_partial_file(outcome)) {
            tally.skipped += outcome->is_skipped;
            tally.tests += outcome->verdict_count + has_own_case(outcome);
            tally.failures += outcome_failure_count(outcome);
            tally.errors += has_error(outcome);
        }
    }
    return tally;
}

static void write_tally(FILE *stream, tally_t tally)
{
    fprintf(stream, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\"", tally.tests, tally.failures,
            tally.errors);
    fprintf(stream, tally.skipped > 0 ? " skipped=\"%zu\">\n" : ">\n", tally.skipped);
}

// `element` is "failure", "error", "skipped", or NULL for a case that passed.
static void write_case(FILE *stream, const char *class_name, const char *name, const char *element,
                       const char *message)
{
    fputs("    <testcase", stream);
    write_attribute(stream, "classname", class_name);
    write_attribute(stream, "name", name);
    fprintf(stream, "><%s", element ? element : "system-out");
    if (element) {
        write_attribute(stream, "message", message);
    }
    fputc('>', stream);
    write_xml_text(stream, message);
    fprintf(stream, "</%s></testcase>\n", element ? element : "system-out");
}

static void write_suite(FILE *stream, const outcome_t *outcome, bool names_seed)
{
    char seed[32] = "", name[sizeof outcome->name + sizeof seed];
    char class_name[sizeof outcome->path + sizeof seed];
    if (names_seed && outcome->seed >= 0) {
        snprintf(seed, sizeof seed, " --seed %" PRId64, outcome->seed);
    }
    snprintf(name, sizeof name, "%s%s", outcome->name, seed);
    snprintf(class_name, sizeof class_name, "%s%s", outcome->path, seed);
    fputs("  <testsuite", stream);
    write_attribute(stream, "name", name);
    write_attribute(stream, "file", outcome->path);
    write_tally(stream, tally_of(outcome, 1));
    if (has_own_case(outcome)) {
        const char *element = has_error(outcome) ? "error" : NULL;
        write_case(stream, class_name, "runs to its end", outcome->is_skipped ? "skipped" : element,
                   outcome->problem.message);
    }
    for (size_t i = 0; i < outcome->verdict_count; i++) {
        const verdict_t *verdict = &outcome->verdicts[i];
        problem_t text;
        problem_set(&text, "%s: expected %s; measured %s", verdict_window(verdict).text,
                    verdict->expected, verdict->measured);
        write_case(stream, class_name, verdict->name, verdict->passed ? NULL : "failure",
                   text.message);
    }
    fputs("  </testsuite>\n", stream);
}

static void begin_file(FILE *stream, tally_t tally)
{
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"vitalrig\"", stream);
    write_tally(stream, tally);
}

static void write_suites(FILE *stream, const outcome_t *outcomes, size_t count, bool names_seeds)
{
    begin_file(stream, tally_of(outcomes, count));
    for (size_t i = 0; i < count; i++) {
        if (!outcome_is_of_partial_file(&outcomes[i])) {
            write_suite(stream, &outcomes[i], names_seeds);
        }
    }
    fputs("</testsuites>\n", stream);
}

void junit_write(FILE *stream, const outcome_t *outcomes, size_t count)
{
    write_suites(stream, outcomes, count, false);
}

void junit_write_by_seed(FILE *stream, const outcome_t *outcomes, size_t count)
{
    write_suites(stream, outcomes, count, true);
}

void junit_write_cases(FILE *stream, const char *suite, const junit_case_t *cases, size_t count)
{
    static const char *const elements[] = {NULL, "failure", "error", "skipped"};
    size_t counts[COUNT_OF(elements)] = {0};
    for (size_t i = 0; i < count; i++) {
        counts[cases[i].result]++;
    }
    tally_t tally = {count, counts[JUNIT_FAILURE], counts[JUNIT_ERROR], counts[JUNIT_SKIPPED]};
    begin_file(stream, tally);
    fputs("  <testsuite", stream);
    write_attribute(stream, "name", suite);
    write_tally(stream, tally);
    for (size_t i = 0; i < count; i++) {
        write_case(stream, suite, cases[i].name, elements[cases[i].result], cases[i].message);
    }
    fputs("  </testsuite>\n</testsuites>\n", stream);
}
