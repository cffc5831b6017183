#include <inttypes.h>

#include "sim/base/text.h"
#include "sim/tune/turning_points.h"

static void print_failure(FILE *stream, const tried_t *tried)
{
    fprintf(stream, "    at %.15g  ", tried->value);
    write_plain(stream, tried->failure);
    fputc('\n', stream);
}

static void print_turn(FILE *stream, const turn_t *turn)
{
    bool fails_below = turn->below.failure != NULL;
    const tried_t *failing = fails_below ? &turn->below : &turn->above;
    fprintf(stream, "  passes %s to %.15g\n", fails_below ? "down" : "up",
            fails_below ? turn->above.value : turn->below.value);
    print_failure(stream, failing);
}

static void print_example(FILE *stream, const example_t *example, const turning_points_t *found)
{
    write_plain(stream, example->path);
    fprintf(stream, ", seed %" PRId64 "\n", example->seed);
    if (found->turn_count == 0) {
        const tried_t *first = &found->scanned[0];
        fprintf(stream,
                "  no limit: it %s at both ends, and at the %zu values tried between them\n",
                first->failure ? "fails" : "passes", found->scanned_count - 2);
        if (first->failure) {
            print_failure(stream, first);
            print_failure(stream, &found->scanned[found->scanned_count - 1]);
        }
    } else if (found->turn_count > 1) {
        fprintf(stream, "  not monotonic: it turns at least %zu times\n", found->turn_count);
    }
    for (size_t i = 0; i < found->turn_count; i++) {
        print_turn(stream, &found->turns[i]);
    }
}

static void print_heading(FILE *stream, const parameter_t *parameter)
{
    write_plain(stream, parameter->path);
    fprintf(stream, " from %.15g to %.15g, %s", parameter->min, parameter->max,
            parameter->is_logarithmic ? "on a logarithmic scale, " : "");
    if (parameter->listed) {
        fprintf(stream, "among %zu listed values\n", parameter->listed_count);
    } else if (parameter->step > 0) {
        fprintf(stream, "in steps of %.15g\n", parameter->step);
    } else {
        fputs("to three significant digits\n", stream);
    }
}

bool turning_points_print(FILE *stream, const study_t *study, const examples_t *examples,
                          const turning_points_t *found)
{
    print_heading(stream, study->parameters);
    bool fails_below = found[0].scanned[0].failure != NULL;
    bool has_one_limit = true;
    double lowest = NAN;
    double highest = NAN;
    for (size_t i = 0; i < examples->count; i++) {
        print_example(stream, &examples->runs[i], &found[i]);
        const turn_t *turn = &found[i].turns[0];
        has_one_limit &= found[i].turn_count == 1 && (turn->below.failure != NULL) == fails_below;
        double limit = fails_below ? turn->above.value : turn->below.value;
        lowest = fmin(lowest, limit);
        highest = fmax(highest, limit);
    }
    if (!has_one_limit) {
        fputs("There is no single limit between these ends.\n", stream);
        return false;
    }
    fprintf(stream, "The limit is %.15g", fails_below ? highest : lowest);
    if (lowest < highest) {
        fprintf(stream, " in the worst run, and %.15g in the best", fails_below ? lowest : highest);
    }
    fprintf(stream, "; %s values fail.\n", fails_below ? "lower" : "higher");
    return true;
}
