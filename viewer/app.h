// The viewer's state, and what the user can do to it. Keys, buttons and options all come here.
#pragma once

#include "sim/plot/lane.h"
#include "viewer/session.h"
#include "viewer/sliders.h"
#include "viewer/ui.h"

#define NO_CHECK SIZE_MAX
#define FLAT_OUT INFINITY
#define SHORT_STEP_S 0.001
#define LONG_STEP_S 0.1

// Where typing goes.
typedef enum {
    FOCUS_NONE,
    FOCUS_CONSOLE,
    FOCUS_SLIDER,
    FOCUS_PICKER,
    FOCUS_HELP,
} focus_t;

typedef struct {
    session_t session;
    ui_t ui;
    bool wants_to_quit;

    // Time.
    bool is_playing;
    double speed;
    int64_t goal_ns;     // the run is taken there, however long that takes
    bool is_catching_up; // after a restart; the view then waits where it is
    bool pauses_on_failure;
    size_t failures_seen;

    // The lanes.
    layout_t layout;
    bool is_layout_edited;
    size_t chosen_lane;
    bool reveals_chosen_lane;
    interval_t view;
    bool follows;
    time_axis_t axis;      // as last drawn
    int64_t cursors_ns[2]; // NEVER_NS if not set
    bool shows_ghost;

    // The panels.
    size_t chosen_check;
    marks_t marks;
    double marked_errors; // the count that the marks were found for
    sliders_t sliders;
    bool reveals_chosen_slider;
    focus_t focus;
    char typed[200];
    size_t picked;
    bool reveals_picked;
    float lanes_scroll, checks_scroll, sliders_scroll, console_scroll, picker_scroll;

    label_t hint; // about what is under the mouse
    problem_t notice;
    bool notice_is_bad;
    bool is_out_of_date; // the files no longer load, so the run is of their earlier state
} app_t;

// The app must be zeroed. Close its session afterwards, even if this fails.
// The first members of its session must be set.
bool app_open(app_t *app, problem_t *problem);

// Lets this much wall-clock time pass, working for no longer than the budget.
void app_advance(app_t *app, double elapsed_s, double budget_s);

// Whether there is more to run.
bool app_is_busy(const app_t *app);

void app_notify(app_t *app, bool is_bad, const char *format, ...) PRINTF_LIKE(3);

void app_toggle_play(app_t *app);
void app_step(app_t *app, double duration_s);
void app_change_speed(app_t *app, int notches);
label_t app_speed_label(const app_t *app);
const char *app_state_name(const app_t *app);

// Starts again from zero, with the files as they are now, and with `catches_up` runs to the
// present.
void app_restart(app_t *app, bool catches_up);

// Takes a slider's value into the run. Returns false if it is refused.
bool app_apply(app_t *app, slider_t *slider);
void app_save(app_t *app);

double app_view_length_s(const app_t *app);
bool app_has_both_cursors(const app_t *app);

// The view stays within the run.
void app_show(app_t *app, double from_s, double length_s);
void app_zoom(app_t *app, double factor, int64_t about_ns);
void app_pan(app_t *app, double share_of_view);

// Shows the check's lane, and the instant that its verdict names.
void app_choose_check(app_t *app, size_t index);
void app_choose_next_failure(app_t *app);

void app_choose_node(app_t *app, const scope_t *node);
void app_choose_next_node(app_t *app);

void app_set_focus(app_t *app, focus_t focus);
