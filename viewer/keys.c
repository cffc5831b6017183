#include "viewer/keys.h"

#include <stdlib.h>
#include <string.h>

#include "viewer/panels.h"

#define ZOOM_FACTOR 2.0
#define PAN_SHARE 0.2

static void copy_readout(app_t *app)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    scope_write_readout(app, stream);
    fclose(stream);
    SDL_SetClipboardText(text);
    printf("%s\n", text);
    fflush(stdout);
    free(text);
    app_notify(app, false, "Copied the readings.");
}

// About cursor A if it is in view, or else about the middle.
static void zoom(app_t *app, double factor)
{
    bool has_cursor = axis_shows(&app->axis, app->cursors_ns[0]);
    int64_t middle_ns =
        earlier_ns((app->view.from_ns + app->view.to_ns) / 2, run_now_ns(app->session.run));
    app_zoom(app, factor, has_cursor ? app->cursors_ns[0] : middle_ns);
}

// Commands go by the character, so that they are found on any keyboard layout.
static void command(app_t *app, char character)
{
    switch (SDL_tolower((unsigned char)character)) {
    case ' ':
        app_toggle_play(app);
        break;
    case '.':
    case '>':
        app_step(app, character == '.' ? SHORT_STEP_S : LONG_STEP_S);
        break;
    case '[':
    case ']':
        app_change_speed(app, character == ']' ? +1 : -1);
        break;
    case '+':
    case '=':
    case '-':
        zoom(app, character == '-' ? ZOOM_FACTOR : 1 / ZOOM_FACTOR);
        break;
    case 'r':
        app_restart(app, false);
        break;
    case 's':
        app_set_focus(app, FOCUS_PICKER);
        break;
    case 'g':
        app->shows_ghost = !app->shows_ghost;
        break;
    case 'n':
        app_choose_next_failure(app);
        break;
    case 'o':
        app_choose_next_node(app);
        break;
    case 'p':
        app->pauses_on_failure = !app->pauses_on_failure;
        break;
    case 'h':
    case '?':
        app_set_focus(app, app->focus == FOCUS_HELP ? FOCUS_NONE : FOCUS_HELP);
        break;
    case 'q':
        app->wants_to_quit = true;
        break;
    default:
        break;
    }
}

void keys_type(app_t *app, const char *text)
{
    bool is_number = app->focus == FOCUS_SLIDER && strchr("0123456789.-e", text[0]);
    if (app->focus != FOCUS_CONSOLE && app->focus != FOCUS_PICKER && !is_number) {
        for (; *text; text++) {
            command(app, *text);
        }
    } else if (strlen(app->typed) + strlen(text) < sizeof app->typed) {
        SDL_strlcat(app->typed, text, sizeof app->typed);
        app->picked = 0;
        app->reveals_picked = true;
    }
}

static void erase(app_t *app)
{
    size_t length = strlen(app->typed);
    while (length > 0 && (app->typed[--length] & 0xC0) == 0x80) { // to the start of the character
    }
    app->typed[length] = '\0';
}

static void enter_number(app_t *app, slider_t *slider)
{
    char *end;
    double value = strtod(app->typed, &end);
    if (end == app->typed || *end || !isfinite(value)) {
        app_notify(app, true, "\"%s\" is not a number.", app->typed);
    } else {
        double old = slider->value;
        slider->value = value;
        if (!app_apply(app, slider)) {
            slider->value = old;
        }
    }
}

static void enter(app_t *app, bool has_shift)
{
    problem_t problem;
    if (app->focus == FOCUS_PICKER) {
        picker_toggle(app, has_shift);
        return;
    }
    if (app->focus == FOCUS_CONSOLE) {
        bool ok = session_send_line(&app->session, app->typed, &problem);
        app_notify(app, !ok, "%s", ok ? label("Sent: %s", app->typed).text : problem.message);
    } else if (app->focus == FOCUS_SLIDER && app->typed[0]) {
        enter_number(app, &app->sliders.items[app->sliders.chosen]);
    }
    app_set_focus(app, app->focus == FOCUS_NONE ? FOCUS_CONSOLE : app->focus);
}

static void choose_slider(app_t *app, int direction)
{
    sliders_t *sliders = &app->sliders;
    if (sliders->count == 0) {
        return;
    }
    if (app->focus == FOCUS_SLIDER) {
        sliders->chosen =
            (sliders->chosen + (direction > 0 ? 1 : sliders->count - 1)) % sliders->count;
    }
    app_set_focus(app, FOCUS_SLIDER);
    app->reveals_chosen_slider = true;
}

static void move_sideways(app_t *app, int direction)
{
    if (app->focus == FOCUS_SLIDER) {
        slider_nudge(&app->sliders.items[app->sliders.chosen], direction);
        app_apply(app, &app->sliders.items[app->sliders.chosen]);
    } else {
        app_pan(app, direction * PAN_SHARE);
    }
}

// The panels keep these indexes below their counts.
static void move_down(app_t *app, int direction)
{
    if (app->focus == FOCUS_SLIDER) {
        choose_slider(app, direction);
        return;
    }
    size_t *index = app->focus == FOCUS_PICKER ? &app->picked : &app->chosen_lane;
    *index = direction > 0 ? *index + 1 : *index - (*index > 0);
    app->reveals_picked = app->reveals_chosen_lane = true;
}

static void escape(app_t *app)
{
    if (app->focus == FOCUS_NONE) {
        app->cursors_ns[0] = app->cursors_ns[1] = NEVER_NS;
        app->chosen_check = NO_CHECK;
        app->notice.message[0] = '\0';
    }
    app_set_focus(app, FOCUS_NONE);
}

static void press_with_control(app_t *app, SDL_Keycode key)
{
    if (key == SDLK_s) {
        app_save(app);
    } else if (key == SDLK_c) {
        copy_readout(app);
    } else if (key == SDLK_q) {
        app->wants_to_quit = true;
    }
}

void keys_press(app_t *app, SDL_Keysym key)
{
    bool has_shift = key.mod & KMOD_SHIFT;
    if (key.mod & KMOD_CTRL) {
        press_with_control(app, key.sym);
        return;
    }
    switch (key.sym) {
    case SDLK_ESCAPE:
        escape(app);
        break;
    case SDLK_RETURN:
    case SDLK_KP_ENTER:
        enter(app, has_shift);
        break;
    case SDLK_BACKSPACE:
        erase(app);
        break;
    case SDLK_TAB:
        choose_slider(app, has_shift ? -1 : +1);
        break;
    case SDLK_LEFT:
    case SDLK_RIGHT:
        move_sideways(app, key.sym == SDLK_RIGHT ? +1 : -1);
        break;
    case SDLK_UP:
    case SDLK_DOWN:
        move_down(app, key.sym == SDLK_DOWN ? +1 : -1);
        break;
    case SDLK_HOME:
        app_show(app, 0, INFINITY);
        break;
    case SDLK_END:
        app->follows = true;
        app_show(app, 0, fmin(app->layout.span_s, app_view_length_s(app)));
        break;
    case SDLK_DELETE:
        layout_remove_lane(&app->layout, app->focus == FOCUS_NONE ? app->chosen_lane : MAX_LANES);
        app->is_layout_edited = true;
        app->layout.is_automatic = false;
        break;
    case SDLK_F1:
        command(app, 'h');
        break;
    default:
        break;
    }
}
