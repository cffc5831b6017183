#include "sim/grade/report/moments.h"

#include <string.h>

#include "sim/base/progress.h"
#include "sim/report/html.h"
#include "sim/report/marks.h"
#include "sim/runner/run.h"
#include "sim/scenario/view.h"
#include "sim/study/workers.h"

#define WIDE 900.0F
#define NARROW 380.0F
#define MAX_DRAWING_SIZE ((size_t)8 << 20)

typedef struct {
    bool is_done;
    problem_t problem;
    char html[MAX_DRAWING_SIZE];
} drawing_t;

typedef struct {
    FILE *stream;
    const card_t *card;
    size_t *failed; // the indices of the trials
    drawing_t *drawings;
    progress_t progress;
} moments_t;

// Text in a picture shrinks with it, so a phone gets a picture of its own.
static void write_plot(FILE *stream, const layout_t *layout, plot_t plot, interval_t interval)
{
    fputs("<div class=\"wide\">", stream);
    html_plot(stream, layout, plot, interval, WIDE, true);
    fputs("</div><div class=\"narrow\">", stream);
    html_plot(stream, layout, plot, interval, NARROW, true);
    fputs("</div>\n", stream);
}

// Of the failed checks, the first of the signal, or else the first. NULL if none has failed.
static const verdict_t *failed_verdict(const outcome_t *outcome, const char *signal)
{
    const verdict_t *chosen = NULL;
    for (size_t i = 0; i < outcome->verdict_count; i++) {
        const verdict_t *verdict = &outcome->verdicts[i];
        if (!verdict->passed && signal && strcmp(verdict->signal, signal) == 0) {
            return verdict;
        }
        chosen = chosen || verdict->passed ? chosen : verdict;
    }
    return chosen;
}

// A digital sensor drives no pin, but the board's part "sensor" tells of its samples.
static bool is_sensor_sample(const signal_t *signal)
{
    const char *const part = "sensor.";
    return signal->kind == SIGNAL_READING && signal->name &&
           strncmp(signal->name, part, strlen(part)) == 0;
}

// They go below the first lane, which has the body's own signal.
static void show_sensor_samples(scenario_t *scenario)
{
    layout_t *layout = &scenario->layout;
    for (signal_id_t id = 0; id < timeline_signal_count(scenario->timeline); id++) {
        const signal_t *signal = timeline_signal(scenario->timeline, id);
        size_t last = layout->lane_count;
        if (is_sensor_sample(signal) && last > 0 && layout_find(layout, signal->name) == last &&
            layout_add(layout, last, signal->name)) {
            lane_t lane = layout->lanes[last];
            memmove(&layout->lanes[2], &layout->lanes[1], (last - 1) * sizeof lane);
            layout->lanes[1] = lane;
        }
    }
}

// The first with such samples or a level of the circuit, or else the very first.
static const lane_t *sensor_lane(const layout_t *layout, const history_t *history)
{
    for (const lane_t *lane = layout->lanes; lane < layout->lanes + layout->lane_count; lane++) {
        const record_t *record = history_find(history, lane->signals[0]);
        const signal_t *about = record && record->trace ? &record->about : NULL;
        if (about && (is_sensor_sample(about) ||
                      (about->kind == SIGNAL_LEVEL && about->role != ROLE_TRUTH))) {
            return lane;
        }
    }
    return layout->lanes;
}

// Also where the trial does not judge the beats, since they explain the rate.
static void show_true_beats(scenario_t *scenario, const char *found)
{
    const char *const truth = "subject.beat";
    layout_t *layout = &scenario->layout;
    size_t lane = found ? layout_find(layout, found) : layout->lane_count;
    if (lane < layout->lane_count && layout_find(layout, truth) == layout->lane_count &&
        timeline_find(scenario->timeline, truth) != NO_SIGNAL) {
        layout_add(layout, lane, truth);
    }
}

static void write_plots(FILE *stream, const run_t *run, const history_t *history,
                        const trial_result_t *trial, const char *signal)
{
    const scenario_t *scenario = run->scenario;
    const outcome_t *outcome = run->outcome;
    double at_s = isnan(trial->worst_s) ? outcome->simulated_s
                                        : clamp(trial->worst_s, 0, outcome->simulated_s);
    layout_t *layout = ARENA_NEW(scenario->arena, layout_t);
    marks_t *marks = ARENA_NEW(scenario->arena, marks_t);
    *layout = scenario->layout;
    plot_t plot = {.history = history};
    size_t lane = MAX_LANES;
    const verdict_t *verdict = failed_verdict(outcome, signal);
    if (verdict) {
        const check_t *check = &scenario->checks[verdict - outcome->verdicts];
        lane = view_show_check(layout, check);
        marks_find(marks, history, check, verdict);
        marks->failure_ns = ns_from_s(at_s);
        plot.marks = marks;
        html_element(stream, "<dl class=\"check\"><dt>Expected<dd>", verdict->expected, "");
        html_element(stream, "<dt>Measured<dd>", verdict->measured, "</dl>\n");
    }
    html_pictures(stream, scenario, history, at_s);
    interval_t close = html_close_up(outcome, at_s), whole = {0, run_now_ns(run) + 1};
    html_element(stream, "<figure><figcaption>Case ", trial->worst->name, "");
    fprintf(stream, ", around %.1f s</figcaption>\n", at_s);
    write_plot(stream, layout, plot, close);
    fputs("</figure>\n", stream);
    if (lane < layout->lane_count && close.to_ns - close.from_ns < whole.to_ns) {
        const lane_t *sensor = sensor_lane(layout, history), *judged = &layout->lanes[lane];
        layout_t *few = ARENA_NEW(scenario->arena, layout_t);
        *few = (layout_t){{*sensor, *judged}, .lane_count = sensor == judged ? 1 : 2};
        fputs("<figure><figcaption>The whole run</figcaption>\n", stream);
        write_plot(stream, few, plot, whole);
        fputs("</figure>\n", stream);
    }
}

static bool draw(arena_t *arena, const card_t *card, const trial_result_t *trial,
                 drawing_t *drawing)
{
    problem_t *problem = &drawing->problem;
    scenario_request_t request = card->request;
    request.path = trial->worst->path;
    request.text = NULL;
    run_t *run = run_open(arena, &request, NULL, problem);
    if (!run) {
        return false;
    }
    show_sensor_samples(run->scenario);
    show_true_beats(run->scenario, card->device->reports[VITAL_BEATS].signal);
    const history_t *history = html_start(arena, run->scenario, problem);
    if (!history) {
        return false;
    }
    run_to_end(run);
    FILE *stream = fmemopen(drawing->html, sizeof drawing->html, "w");
    if (!stream) {
        return FAIL(problem, "no memory");
    }
    write_plots(stream, run, history, trial, card->device->reports[trial->worst_vital].signal);
    bool fits = fflush(stream) == 0 && ftell(stream) < (long)sizeof drawing->html - 1;
    fclose(stream);
    return history_is_healthy(history, problem) && (fits || FAIL(problem, "it is too large"));
}

static void work(void *context, worker_job_t job)
{
    const moments_t *moments = context;
    const trial_result_t *trial = &moments->card->trials[moments->failed[job.index]];
    drawing_t *drawing = &moments->drawings[job.slot];
    arena_t arena = {0};
    drawing->is_done = trial->worst && draw(&arena, moments->card, trial, drawing);
    arena_release(&arena);
}

static bool collect(void *context, worker_job_t job, problem_t *problem)
{
    (void)problem;
    moments_t *moments = context;
    FILE *stream = moments->stream;
    const trial_result_t *trial = &moments->card->trials[moments->failed[job.index]];
    const drawing_t *drawing = &moments->drawings[job.slot];
    html_element(stream, "<article><h3><span class=\"bad\">✗</span> ", trial->name, "</h3>\n");
    html_element(stream, "<p>", trial->cause ? trial->cause : trial->answer, "</p>\n");
    if (drawing->is_done && !job.death) {
        fputs(drawing->html, stream);
    } else if (trial->worst) {
        html_element(stream, "<p class=\"note\">This moment could not be drawn: ",
                     job.death ? job.death : drawing->problem.message, "</p>\n");
    }
    if (trial->view_command) {
        html_element(stream, "<pre>", trial->view_command, "</pre>\n");
    }
    fputs("</article>\n", stream);
    progress_count(&moments->progress);
    return true;
}

bool moments_write(FILE *stream, const card_t *card, size_t worker_count, problem_t *problem)
{
    arena_t arena = {0};
    moments_t moments = {stream, card, .failed = ARENA_ARRAY(&arena, size_t, card->trial_count)};
    size_t count = 0;
    for (size_t i = 0; i < card->trial_count; i++) {
        if (card->trials[i].status == TRIAL_FAILED) {
            moments.failed[count++] = i;
        }
    }
    bool ok = true;
    if (count > 0) {
        fputs("<h2>The worst moment of each failure</h2>\n<p class=\"note\">Blue is the truth, "
              "green the voltage on a pin, and orange what the firmware samples and reports. A red "
              "line marks the moment, or triangles the missed and extra beats. The time that is "
              "judged is shaded. Each command opens its moment in the viewer.</p>\n",
              stream);
        moments.drawings = workers_shared_memory(&arena, count * sizeof(drawing_t), problem);
        moments.progress = progress_start((double)count, "plots");
        workers_t workers = {&moments, count, worker_count, count, work, .collect = collect};
        ok = moments.drawings && workers_run(&workers, problem);
        progress_clear(&moments.progress);
    }
    arena_release(&arena);
    return ok;
}
