#include "sim/recording/channels.h"

#include <string.h>
#include <strings.h>

#include "sim/base/choices.h"

#define MOST_LISTED 40

typedef struct {
    size_t count;
    int last;
    problem_t numbers;
} found_t;

// Without a name, it finds those that may be picked by default.
static found_t find(const channels_t *channels, const char *name,
                    int (*compare)(const char *, const char *))
{
    found_t found = {0};
    for (size_t i = 0; i < channels->count; i++) {
        const channel_t *channel = &channels->items[i];
        const char *heading = channel->heading ? channel->heading : channel->name;
        if (name ? compare(channel->name, name) == 0 || compare(heading, name) == 0
                 : !channel->is_auxiliary) {
            problem_append(&found.numbers, "%s%zu", found.count++ ? ", " : "", i + 1);
            found.last = (int)i;
        }
    }
    return found;
}

static int pick_named(const channels_t *channels, const char *name, problem_t *problem)
{
    found_t found = find(channels, name, strcmp);
    if (found.count == 0) {
        found = find(channels, name, strcasecmp);
    }
    if (found.count == 1) {
        return found.last;
    }
    if (found.count > 1) {
        problem_set(problem, "channels %.200s are all called \"%s\"; give the number of one.",
                    found.numbers.message, name);
        return -1;
    }
    choices_t choices = {.wanted = name};
    for (size_t i = 0; i < channels->count; i++) {
        choices_add_unlisted(&choices, channels->items[i].name);
    }
    CHOICES_FAIL(&choices, problem, "has no channel \"%s\"", name);
    return -1;
}

static int pick_unnamed(const channels_t *channels, size_t number, problem_t *problem)
{
    if (number > channels->count) {
        problem_set(problem, "has no channel %zu.", number);
        return -1;
    }
    if (number > 0) {
        return (int)number - 1;
    }
    found_t found = find(channels, NULL, NULL);
    if (found.count == 1 || channels->count == 1) {
        return found.last;
    }
    problem_set(problem, "needs \"channel\", a name or a number.");
    return -1;
}

int channels_pick(const channels_t *channels, pick_t pick, problem_t *problem)
{
    int index = pick.name ? pick_named(channels, pick.name, problem)
                          : pick_unnamed(channels, pick.number, problem);
    for (size_t i = 0; index < 0 && i < channels->count && i <= MOST_LISTED; i++) {
        const char *name = channels->items[i].name;
        problem_append(problem, "%s", i ? ", " : " Its channels: ");
        if (i == MOST_LISTED) {
            problem_append(problem, "...");
        } else {
            problem_append(problem, *name ? "%zu \"%.60s\"" : "%zu", i + 1, name);
        }
    }
    return index;
}
