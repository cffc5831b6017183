#include "sim/report/outcome.h"

#include "sim/base/file.h"

void outcome_begin(outcome_t *outcome, const char *path)
{
    outcome->status = STATUS_BAD_INPUT;
    snprintf(outcome->path, sizeof outcome->path, "%s", path);
    snprintf(outcome->name, sizeof outcome->name, "%s", path_name(path));
}

size_t outcome_failure_count(const outcome_t *outcome)
{
    size_t count = 0;
    for (size_t i = 0; i < outcome->verdict_count; i++) {
        count += !outcome->verdicts[i].passed;
    }
    return count;
}

status_t status_worse(status_t one, status_t other)
{
    static const int ranks[] = {[STATUS_FAILED] = 1, [STATUS_CRASHED] = 2, [STATUS_BAD_INPUT] = 3};
    return ranks[one] > ranks[other] ? one : other;
}

const char *status_name(status_t status)
{
    static const char *const names[] = {"passed", "failed", "bad_input", "crashed"};
    return names[status];
}
