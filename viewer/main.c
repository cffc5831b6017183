// `vitalrig view`. It is a program of its own, so that headless runs neither need nor load SDL.
#include <stdlib.h>
#include <string.h>

#include "sim/base/interrupt.h"
#include "sim/base/progress.h"
#include "sim/cli/commands.h"
#include "sim/report/console.h"
#include "viewer/panels.h"
#include "viewer/window.h"

#define LARGEST_SIDE 8192

static bool read_size(const arguments_t *arguments, picture_size_t *size, problem_t *problem)
{
    *size = (picture_size_t){.width = 1280, .height = 720};
    if (!arguments_number(arguments, OPTION_SCALE, (field_t){.min = 0.5, .max = 4}, &size->scale,
                          problem)) {
        return false;
    }
    double scale = size->scale > 0 ? size->scale : 1;
    const char *text = arguments->values[OPTION_SIZE];
    char *end = NULL;
    double width = text ? (double)strtol(text, &end, 10) : size->width * scale;
    double height =
        text && *end == 'x' ? (double)strtol(end + 1, &end, 10) : size->height * scale * !text;
    if ((end && *end) || width < LEAST_WIDTH * scale || height < LEAST_HEIGHT * scale ||
        fmax(width, height) > LARGEST_SIDE) {
        return FAIL(problem, "--size %s: expected WIDTHxHEIGHT, from %.0fx%.0f to %dx%d", text,
                    LEAST_WIDTH * scale, LEAST_HEIGHT * scale, LARGEST_SIDE, LARGEST_SIDE);
    }
    size->width = (int)width;
    size->height = (int)height;
    return true;
}

static bool open_app(app_t *app, const arguments_t *arguments, problem_t *problem)
{
    session_t *session = &app->session;
    session->arena = arguments->arena;
    session->request = arguments->request;
    session->request.path = arguments->operands[0];
    session->exports = arguments->exports;
    session->exports.runs_again = true;
    const char *node = arguments->values[OPTION_NODE];
    snprintf(session->node, sizeof session->node, "%s", node ? node : "");
    return app_open(app, problem);
}

// With --at it runs there and waits. Otherwise a window plays, and a screenshot shows the end.
static bool set_going(app_t *app, const arguments_t *arguments, problem_t *problem)
{
    double duration_s = app->session.run->scenario->duration_s;
    double at_s = arguments->values[OPTION_SCREENSHOT] ? duration_s : NAN;
    const char *speed = arguments->values[OPTION_SPEED];
    if (speed && strcmp(speed, "max") == 0) {
        app->speed = FLAT_OUT;
    } else if (!arguments_number(arguments, OPTION_SPEED, (field_t){.min = 0.01, .max = 1e6},
                                 &app->speed, problem)) {
        problem_append(problem, ", or max");
        return false;
    }
    if (!arguments_number(arguments, OPTION_AT, (field_t){.unit = "s", .max = duration_s}, &at_s,
                          problem)) {
        return false;
    }
    app->is_playing = isnan(at_s);
    app->goal_ns = isnan(at_s) ? 0 : ns_from_s(at_s);
    app->pauses_on_failure = arguments->values[OPTION_PAUSE_ON_FAILURE];
    return true;
}

static bool run_to_goal(app_t *app, problem_t *problem)
{
    progress_t progress = progress_start(
        fmin(s_from_ns(app->goal_ns), app->session.run->scenario->duration_s), "simulated seconds");
    while (app_is_busy(app) && !interrupt_is_pending()) {
        app_advance(app, 0, 0.05);
        progress_update(&progress, s_from_ns(run_now_ns(app->session.run)));
    }
    progress_clear(&progress);
    if (interrupt_is_pending()) {
        return FAIL(problem, "interrupted");
    }
    return !app->session.has_broken || FAIL(problem, "%s", app->notice.message);
}

static bool take_screenshot(app_t *app, const arguments_t *arguments, picture_size_t size,
                            problem_t *problem)
{
    outputs_t outputs = {0};
    FILE *stream = exports_open_file(&outputs, app->session.run->scenario,
                                     arguments->values[OPTION_SCREENSHOT], "--screenshot", problem);
    if (!stream || !run_to_goal(app, problem)) {
        return false;
    }
    // Without --at, the picture is of what went wrong.
    if (!arguments->values[OPTION_AT] && app->chosen_check == NO_CHECK &&
        session_failure_count(&app->session) > 0) {
        app_choose_next_failure(app);
    }
    app->ui.x = app->ui.y = -1;
    app->ui.canvas =
        canvas_create(size.width, size.height, size.scale > 0 ? (float)size.scale : 1, problem);
    if (!app->ui.canvas) {
        return false;
    }
    frame_paint(app);
    bool ok =
        canvas_write_png(app->ui.canvas, stream, problem) && outputs_commit(&outputs, problem);
    canvas_destroy(app->ui.canvas);

    // The other files are of the whole run.
    app->pauses_on_failure = false;
    app->goal_ns = arguments->exports.file_count > 0 ? NEVER_NS : 0;
    return ok && run_to_goal(app, problem);
}

static status_t view(const arguments_t *arguments, problem_t *problem)
{
    app_t *app = ARENA_NEW(arguments->arena, app_t);
    picture_size_t size;
    interrupt_catch();
    bool ok = read_size(arguments, &size, problem) && open_app(app, arguments, problem) &&
              set_going(app, arguments, problem) &&
              (arguments->values[OPTION_SCREENSHOT] ? take_screenshot(app, arguments, size, problem)
                                                    : window_show(app, size, problem));
    status_t status = STATUS_BAD_INPUT;
    if (ok) {
        const run_t *run = app->session.run;
        status = session_failure_count(&app->session) > 0 ? STATUS_FAILED : STATUS_PASSED;
        status = run->has_ended ? run->outcome->status : status;
        *problem = run->outcome->problem;
        console_print_warnings(stderr, &run->scenario->warnings);
    }
    session_close(&app->session);
    return status;
}

int main(int argc, char **argv)
{
    (void)argc;
    command_t command = view_command;
    command.perform = view;
    return command_main(&command, argv + 1);
}
