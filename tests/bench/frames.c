// Times the viewer's frames with SDL's software renderer, on eight lanes of an hour-long run.
#include <stdlib.h>
#include <sys/resource.h>

#include "sim/base/clock.h"
#include "sim/report/console.h"
#include "viewer/panels.h"

#define FRAMES 100
#define DURATION_S 3600

static const override_t overrides[] = {
    {"--set", "duration_s", .value = "3600"},
    {"--set", "view.lanes",
     .value = "[\"subject.pulse\", \"buffer\", \"high_pass_2\", \"low_pass_1\", [\"A0\", "
              "\"adc0.sample_v\"],"
              " [\"subject.beat\", \"beat\"], \"PD1\", \"cpu.load_pct\"]"},
};

static int by_size(const void *one, const void *other)
{
    return (*(const double *)one > *(const double *)other) -
           (*(const double *)one < *(const double *)other);
}

// Each frame shows another part of the run, so none is served by what the one before has cached.
static void time_frames(app_t *app, SDL_Renderer *renderer, SDL_Texture *texture, double span_s)
{
    double times_ms[FRAMES];
    for (int i = 0; i < FRAMES; i++) {
        app_show(app, (DURATION_S - span_s) * (i * 37 % FRAMES) / FRAMES, span_s);
        double started_s = wall_clock_s();
        frame_paint(app);
        canvas_present(app->ui.canvas, renderer, texture);
        times_ms[i] = 1000 * (wall_clock_s() - started_s);
    }
    qsort(times_ms, FRAMES, sizeof times_ms[0], by_size);
    const SDL_Surface *surface = app->ui.canvas->surface;
    printf("%4dx%-4d %8g s in view: median %5.1f ms, 95th percentile %5.1f ms\n", surface->w,
           surface->h, span_s, times_ms[FRAMES / 2], times_ms[FRAMES * 95 / 100]);
}

static bool time_size(app_t *app, int width, int height, problem_t *problem)
{
    static const double spans_s[] = {DURATION_S, 300, 10, 0.05};
    app->ui.canvas = canvas_create(width, height, 1, problem);
    if (!app->ui.canvas) {
        return false;
    }
    SDL_Surface *screen =
        SDL_CreateRGBSurfaceWithFormat(0, width, height, 32, SDL_PIXELFORMAT_RGB888);
    SDL_Renderer *renderer = SDL_CreateSoftwareRenderer(screen);
    SDL_Texture *texture = SDL_CreateTexture(renderer, SDL_PIXELFORMAT_RGB888,
                                             SDL_TEXTUREACCESS_STREAMING, width, height);
    for (size_t i = 0; i < COUNT_OF(spans_s); i++) {
        time_frames(app, renderer, texture, spans_s[i]);
    }
    SDL_DestroyRenderer(renderer);
    SDL_FreeSurface(screen);
    canvas_destroy(app->ui.canvas);
    return true;
}

int main(void)
{
    arena_t arena = {0};
    app_t *app = ARENA_NEW(&arena, app_t);
    app->session.arena = &arena;
    app->session.request = (scenario_request_t){
        .path = SOURCE_DIR "/scenarios/gloc-detector/hum-and-noise.json",
        .library = BUILD_DIR,
        .overrides = overrides,
        .override_count = COUNT_OF(overrides),
    };
    problem_t problem;
    bool ok = app_open(app, &problem);
    if (ok) {
        double started_s = wall_clock_s();
        app->goal_ns = NEVER_NS;
        app_advance(app, 0, INFINITY);
        printf("an hour in the viewer: %.0f times real time\n",
               DURATION_S / (wall_clock_s() - started_s));
        ok = time_size(app, 1280, 720, &problem) && time_size(app, 1920, 1080, &problem);
    }
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("peak memory %.0f MiB; %.0f MiB written to the temporary file\n",
           (double)usage.ru_maxrss / 1024, (double)usage.ru_oublock / 2048);
    if (!ok) {
        console_print_problem(&problem);
    }
    session_close(&app->session);
    arena_release(&arena);
    return !ok;
}
