#include "viewer/app.h"

#include <stdarg.h>

#include "sim/base/clock.h"
#include "sim/scenario/view.h"

// The checks are judged, and the wall clock is read, this often in simulated time.
#define CHUNK_NS (NS_PER_S / 200)
#define SHORTEST_VIEW_S 2e-6

static const double speeds[] = {0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, FLAT_OUT};

void app_notify(app_t *app, bool is_bad, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(app->notice.message, sizeof app->notice.message, format, arguments);
    va_end(arguments);
    app->notice_is_bad = is_bad;
}

double app_view_length_s(const app_t *app)
{
    return s_from_ns(app->view.to_ns - app->view.from_ns);
}

bool app_has_both_cursors(const app_t *app)
{
    return app->cursors_ns[0] != NEVER_NS && app->cursors_ns[1] != NEVER_NS;
}

void app_show(app_t *app, double from_s, double length_s)
{
    double duration_s = s_from_ns(run_end_ns(app->session.run));
    length_s = fmin(fmax(length_s, SHORTEST_VIEW_S), duration_s);
    from_s = clamp(from_s, 0, duration_s - length_s);
    app->view = (interval_t){ns_from_s(from_s), ns_from_s(from_s) + ns_from_s(length_s)};
}

static void follow(app_t *app)
{
    if (app->follows) {
        double length_s = app_view_length_s(app);
        app_show(app, s_from_ns(run_now_ns(app->session.run)) - 0.98 * length_s, length_s);
    }
}

// Where a new run must get to, to be as far as this one.
static int64_t present_goal_ns(const app_t *app)
{
    return app->session.run->has_ended ? NEVER_NS : app->goal_ns;
}

static void list_sliders(app_t *app)
{
    sliders_list(&app->sliders, &app->session);
    if (app->focus == FOCUS_SLIDER && app->sliders.count == 0) {
        app_set_focus(app, FOCUS_NONE);
    }
}

static void take_up_run(app_t *app, int64_t goal_ns)
{
    app->goal_ns = goal_ns;
    app->is_catching_up = goal_ns > 0;
    const scenario_t *scenario = app->session.run->scenario;
    if (!app->is_layout_edited) {
        app->layout = scenario->layout;
    }
    app->is_out_of_date = false;
    app->failures_seen = 0;
    app->marked_errors = -1;
    app->chosen_check = app->chosen_check < scenario->check_count ? app->chosen_check : NO_CHECK;
    list_sliders(app);
    app_show(app, s_from_ns(app->view.from_ns), app_view_length_s(app));
}

bool app_open(app_t *app, problem_t *problem)
{
    if (!session_restart(&app->session, problem)) {
        return false;
    }
    app->speed = 1;
    app->follows = true;
    app->shows_ghost = true;
    app->chosen_check = NO_CHECK;
    app->cursors_ns[0] = app->cursors_ns[1] = NEVER_NS;
    app->view.to_ns = ns_from_s(app->session.run->scenario->layout.span_s);
    take_up_run(app, 0);
    return true;
}

static void stop(app_t *app)
{
    app->is_playing = false;
    app->goal_ns = run_now_ns(app->session.run);
}

bool app_is_busy(const app_t *app)
{
    return !app->session.run->has_ended &&
           (app->is_playing || run_now_ns(app->session.run) < app->goal_ns);
}

static void run_chunk(app_t *app, int64_t limit_ns)
{
    session_t *session = &app->session;
    problem_t problem;
    if (!session_run_until(session, earlier_ns(limit_ns, run_now_ns(session->run) + CHUNK_NS),
                           &problem)) {
        app_notify(app, true, "%s", problem.message);
        stop(app);
    }
    size_t failures = session_failure_count(session);
    if (app->pauses_on_failure && failures > 0 && app->failures_seen == 0) {
        stop(app);
        app->chosen_check = NO_CHECK;
        app_choose_next_failure(app);
    }
    app->failures_seen = failures;
}

void app_advance(app_t *app, double elapsed_s, double budget_s)
{
    session_t *session = &app->session;
    double deadline_s = wall_clock_s() + budget_s;
    bool is_pacing = app->is_playing && !app->is_catching_up;
    if (is_pacing) {
        app->goal_ns =
            isinf(app->speed) ? NEVER_NS : app->goal_ns + ns_from_s(elapsed_s * app->speed);
    }
    while (!session->run->has_ended && run_now_ns(session->run) < app->goal_ns &&
           wall_clock_s() < deadline_s) {
        run_chunk(app, app->goal_ns);
    }
    // Play that cannot keep up runs as fast as it can, and leaves no debt.
    if (is_pacing || session->run->has_ended) {
        app->goal_ns = earlier_ns(app->goal_ns, run_now_ns(session->run));
    }
    app->is_playing &= !session->run->has_ended;
    app->is_catching_up &= run_now_ns(session->run) < app->goal_ns;
    view_add_busy_pins(&app->layout, session->run->scenario, session->history);
    if (!app->is_catching_up) {
        follow(app);
    }
}

void app_restart(app_t *app, bool catches_up)
{
    int64_t goal_ns = catches_up ? present_goal_ns(app) : 0;
    problem_t problem;
    if (!session_restart(&app->session, &problem)) {
        app->is_out_of_date = true;
        app_notify(app, true, "%s", problem.message);
        return;
    }
    app_notify(app, false, "Started again. The grey traces are the run before.");
    app->follows |= !catches_up;
    take_up_run(app, goal_ns);
}

void app_toggle_play(app_t *app)
{
    if (app_is_busy(app)) {
        stop(app);
        return;
    }
    if (app->session.run->has_ended) {
        app_restart(app, false);
    }
    app->is_playing = true;
    app->follows = true;
}

void app_step(app_t *app, double duration_s)
{
    app->is_playing = false;
    app->goal_ns = run_now_ns(app->session.run) + ns_from_s(duration_s);
}

void app_change_speed(app_t *app, int notches)
{
    const int fastest = COUNT_OF(speeds) - 1;
    int index = 0;
    while (speeds[index] < app->speed) {
        index++;
    }
    notches -= notches > 0 && speeds[index] > app->speed;
    app->speed = speeds[(int)clamp(index + notches, 0, fastest)];
}

label_t app_speed_label(const app_t *app)
{
    return isinf(app->speed) ? label("max") : label("%gx", app->speed);
}

const char *app_state_name(const app_t *app)
{
    const run_t *run = app->session.run;
    if (run->has_ended) {
        return status_name(run->outcome->status);
    }
    return app_is_busy(app) ? "running" : "paused";
}

static bool apply_live(app_t *app, slider_t *slider, problem_t *problem)
{
    if (!session_set_live(&app->session, slider->signal, slider->value, problem)) {
        return false;
    }
    slider->held_until_ns = run_now_ns(app->session.run) + 4 * CHUNK_NS;
    app_notify(app, false, "%s is %g from now on. Ctrl+S saves the changes.", slider->path,
               slider->value);
    return true;
}

static bool apply_from_start(app_t *app, const slider_t *slider, problem_t *problem)
{
    int64_t goal_ns = present_goal_ns(app);
    if (!session_set_from_start(&app->session, slider->path, slider->signal, slider->value,
                                problem)) {
        return false;
    }
    app_notify(app, false, "%s is %g from the start. The grey traces are the run before.",
               slider->path, slider->value);
    take_up_run(app, goal_ns);
    return true;
}

bool app_apply(app_t *app, slider_t *slider)
{
    bool is_under_way = !app->session.run->has_ended && run_now_ns(app->session.run) > 0;
    problem_t problem;
    slider->is_changing = false;
    bool ok = slider->is_live && is_under_way ? apply_live(app, slider, &problem)
                                              : apply_from_start(app, slider, &problem);
    if (!ok) {
        app_notify(app, true, "%s", problem.message);
    }
    return ok;
}

void app_save(app_t *app)
{
    char path[4096];
    problem_t problem;
    if (session_save(&app->session, path, sizeof path, &problem)) {
        app_notify(app, false, "Saved as %s", path);
    } else {
        app_notify(app, true, "%s", problem.message);
    }
}

void app_zoom(app_t *app, double factor, int64_t about_ns)
{
    double old_s = app_view_length_s(app);
    double new_s = fmax(old_s * factor, SHORTEST_VIEW_S);
    app->follows &= app->is_playing;
    app_show(app, s_from_ns(about_ns) - s_from_ns(about_ns - app->view.from_ns) * new_s / old_s,
             new_s);
}

void app_pan(app_t *app, double share_of_view)
{
    app->follows = false;
    app_show(app, s_from_ns(app->view.from_ns) + share_of_view * app_view_length_s(app),
             app_view_length_s(app));
}

void app_choose_check(app_t *app, size_t index)
{
    const run_t *run = app->session.run;
    const verdict_t *verdict = &run->outcome->verdicts[index];
    app->chosen_check = index;
    app->marked_errors = -1;
    app->chosen_lane = view_show_check(&app->layout, &run->scenario->checks[index]);
    app->reveals_chosen_lane = true;

    double now_s = s_from_ns(run_now_ns(app->session.run));
    double at_s = isnan(verdict->at_s) ? fmin(verdict->to_s, now_s) : verdict->at_s;
    double length_s = fmin(app_view_length_s(app), app->layout.span_s);
    app->follows = false;
    app_show(app, fmin(at_s - 0.6 * length_s, now_s - 0.98 * length_s), length_s);
    app->cursors_ns[0] = isnan(verdict->at_s) ? NEVER_NS : ns_from_s(at_s);
    app->cursors_ns[1] = NEVER_NS;
}

void app_choose_next_failure(app_t *app)
{
    const outcome_t *outcome = app->session.run->outcome;
    for (size_t i = 1; i <= outcome->verdict_count; i++) {
        size_t index = (app->chosen_check + i) % outcome->verdict_count;
        if (outcome->verdicts[index].is_settled && !outcome->verdicts[index].passed) {
            app_choose_check(app, index);
            return;
        }
    }
    app_notify(app, false, "No check has failed.");
}

void app_choose_node(app_t *app, const scope_t *node)
{
    snprintf(app->session.node, sizeof app->session.node, "%s", node->name);
    app->console_scroll = 0;
    list_sliders(app);
}

void app_choose_next_node(app_t *app)
{
    const scope_t *next = session_node(&app->session)->next;
    app_choose_node(app, next ? next : app->session.run->scenario->nodes);
}

void app_set_focus(app_t *app, focus_t focus)
{
    app->focus = focus;
    app->typed[0] = '\0';
    app->picked = 0;
}
