#include "viewer/window.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/clock.h"
#include "sim/base/interrupt.h"
#include "viewer/keys.h"
#include "viewer/panels.h"

#define FRAME_S (1.0 / 60)
#define WORK_PER_FRAME_S 0.03
#define FILE_POLL_S 0.25

typedef struct {
    app_t *app;
    SDL_Window *window;
    SDL_Renderer *renderer;
    SDL_Texture *texture;
    double asked_scale;
    float points_per_unit; // of the mouse's position
    label_t title;
} window_t;

// Where the system scales the window, the renderer has more pixels than the window has units.
// On X11 it does not, and desktops announce their scale in the environment.
static float display_scale(const window_t *window, float pixels_per_unit)
{
    const char *announced = getenv("GDK_SCALE") ? getenv("GDK_SCALE") : getenv("QT_SCALE_FACTOR");
    if (window->asked_scale > 0) {
        return (float)window->asked_scale;
    }
    return pixels_per_unit > 1 || !announced ? pixels_per_unit
                                             : (float)fmin(fmax(strtod(announced, NULL), 1), 4);
}

static bool fit_canvas(window_t *window, problem_t *problem)
{
    ui_t *ui = &window->app->ui;
    int width;
    int height;
    int units;
    SDL_GetRendererOutputSize(window->renderer, &width, &height);
    SDL_GetWindowSize(window->window, &units, NULL);
    if (ui->canvas && ui->canvas->surface->w == width && ui->canvas->surface->h == height) {
        return true;
    }
    float pixels_per_unit = (float)width / (float)units;
    float scale = display_scale(window, pixels_per_unit);
    // A window manager may ignore the least size, so the picture shrinks to fit.
    scale =
        fmaxf(0.25F, fminf(scale, fminf((float)width / LEAST_WIDTH, (float)height / LEAST_HEIGHT)));
    window->points_per_unit = pixels_per_unit / scale;

    canvas_t *canvas = canvas_create(width, height, scale, problem);
    if (!canvas) {
        return false;
    }
    canvas_destroy(ui->canvas);
    ui->canvas = canvas;
    if (window->texture) {
        SDL_DestroyTexture(window->texture);
    }
    window->texture = SDL_CreateTexture(window->renderer, SDL_PIXELFORMAT_RGB888,
                                        SDL_TEXTUREACCESS_STREAMING, width, height);
    return window->texture || FAIL(problem, "cannot draw in the window: %s", SDL_GetError());
}

static void draw(window_t *window)
{
    app_t *app = window->app;
    frame_paint(app);
    canvas_present(app->ui.canvas, window->renderer, window->texture);
    label_t title =
        label("%.200s - %s - vitalrig", path_name(app->session.request.path), app_state_name(app));
    if (strcmp(title.text, window->title.text) != 0) {
        window->title = title;
        SDL_SetWindowTitle(window->window, title.text);
    }
}

static void move_mouse(const window_t *window, int x, int y)
{
    ui_t *ui = &window->app->ui;
    ui->has_moved = true;
    ui->moved_x += (float)x * window->points_per_unit - ui->x;
    ui->x = (float)x * window->points_per_unit;
    ui->y = (float)y * window->points_per_unit;
}

static void press_button(const window_t *window, const SDL_MouseButtonEvent *button)
{
    ui_t *ui = &window->app->ui;
    bool is_down = button->state == SDL_PRESSED;
    move_mouse(window, button->x, button->y);
    ui->was_right_clicked = button->button == SDL_BUTTON_RIGHT && is_down;
    if (button->button == SDL_BUTTON_LEFT) {
        ui->was_pressed = is_down;
        ui->was_released = ui->is_down && !is_down;
        ui->is_down = is_down;
    }
    if (ui->was_pressed) {
        ui->press_x = ui->x;
        ui->press_y = ui->y;
        ui->moved_x = 0;
    }
}

// Returns whether a frame must be drawn before the next event, since panels act as they are drawn.
static bool handle(const window_t *window, const SDL_Event *event)
{
    app_t *app = window->app;
    switch (event->type) {
    case SDL_QUIT:
        app->wants_to_quit = true;
        return true;
    case SDL_MOUSEMOTION:
        move_mouse(window, event->motion.x, event->motion.y);
        return false;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        press_button(window, &event->button);
        return true;
    case SDL_MOUSEWHEEL:
        app->ui.wheel += event->wheel.preciseY;
        return true;
    case SDL_KEYDOWN:
    case SDL_KEYUP:
        app->ui.has_shift = event->key.keysym.mod & KMOD_SHIFT;
        if (event->type == SDL_KEYDOWN) {
            keys_press(app, event->key.keysym);
        }
        return event->type == SDL_KEYDOWN;
    case SDL_TEXTINPUT:
        keys_type(app, event->text.text);
        return true;
    default:
        return false;
    }
}

// Returns whether there were any.
static bool handle_events(const window_t *window, double wait_s)
{
    SDL_Event event;
    if (!SDL_WaitEventTimeout(&event, (int)(fmax(wait_s, 0) * 1000))) {
        return false;
    }
    while (!handle(window, &event) && SDL_PollEvent(&event)) {
    }
    return true;
}

static bool run_loop(window_t *window, problem_t *problem)
{
    app_t *app = window->app;
    double frame_s = wall_clock_s();
    double polled_s = frame_s;
    bool is_stale = true;
    while (!app->wants_to_quit && !interrupt_is_pending()) {
        bool was_busy = app_is_busy(app);
        is_stale |= handle_events(window, was_busy || is_stale ? frame_s + FRAME_S - wall_clock_s()
                                                               : FILE_POLL_S);
        double now_s = wall_clock_s();
        if (now_s - polled_s >= FILE_POLL_S) {
            polled_s = now_s;
            if (session_files_changed(&app->session)) {
                app_restart(app, true);
                is_stale = true;
            }
        }
        is_stale |= app_is_busy(app);
        app_advance(app, was_busy ? now_s - frame_s : 0, WORK_PER_FRAME_S);
        frame_s = now_s;
        if (is_stale) {
            if (!fit_canvas(window, problem)) {
                return false;
            }
            // What a click did in one panel shows in the others only in the next frame.
            is_stale = app->ui.has_moved || app->ui.was_pressed || app->ui.was_released ||
                       app->ui.wheel != 0 || app->ui.was_right_clicked;
            draw(window);
        }
    }
    return true;
}

// Without a display, SDL falls back on drivers that draw to nowhere.
static bool start_video(problem_t *problem)
{
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    bool has_display = getenv("DISPLAY") || getenv("WAYLAND_DISPLAY") || getenv("SDL_VIDEODRIVER");
    if (has_display && SDL_Init(SDL_INIT_VIDEO) == 0) {
        const char *driver = SDL_GetCurrentVideoDriver();
        if (getenv("SDL_VIDEODRIVER") ||
            (strcmp(driver, "offscreen") != 0 && strcmp(driver, "dummy") != 0)) {
            return true;
        }
    }
    return FAIL(problem,
                "there is no display for a window. Without one, --screenshot FILE.png --at SECONDS "
                "gives a picture, and --html FILE a report");
}

bool window_show(app_t *app, picture_size_t size, problem_t *problem)
{
    window_t window = {.app = app, .asked_scale = size.scale};
    bool ok = start_video(problem);
    if (ok) {
        window.window = SDL_CreateWindow("vitalrig", SDL_WINDOWPOS_UNDEFINED,
                                         SDL_WINDOWPOS_UNDEFINED, size.width, size.height,
                                         SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
        window.renderer = window.window ? SDL_CreateRenderer(window.window, -1, 0) : NULL;
        ok = window.renderer || FAIL(problem, "cannot open a window: %s", SDL_GetError());
    }
    if (ok) {
        SDL_SetWindowMinimumSize(window.window, LEAST_WIDTH, LEAST_HEIGHT);
        SDL_StartTextInput();
        ok = fit_canvas(&window, problem) && run_loop(&window, problem);
        SDL_DestroyRenderer(window.renderer);
    }
    canvas_destroy(app->ui.canvas);
    SDL_Quit();
    return ok;
}
