#include "sim/grade/grade.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/base/progress.h"
#include "sim/bench/bench.h"
#include "sim/document/save.h"
#include "sim/grade/judge.h"
#include "sim/sketch/cache.h"
#include "sim/sketch/fingerprint.h"
#include "sim/study/workers.h"

typedef struct {
    arena_t *arena;
    const grade_request_t *request;
    scenario_request_t loading; // without the user's changes, which the bench has already
    const device_t *device;
    trial_plan_t plans[MAX_TRIALS];

    // Of the cases of all trials, in order.
    size_t case_count;
    const planned_case_t **cases;
    const char **paths, **texts;
    evidence_t *evidence;
    progress_t progress;
} grader_t;

// Loaded from its values and not from a file, a mistake is blamed on the trial's own line.
static bool try_loading(const grader_t *grader, const planned_case_t *planned, problem_t *problem)
{
    arena_t arena = {0};
    scenario_request_t request = grader->loading;
    request.path = planned->name;
    request.json = json_copy_whole(&arena, planned->scenario);
    scenario_t *scenario = scenario_load(&arena, &request, problem);
    bool ok = scenario && evidence_check_figures(scenario, planned, problem);
    arena_release(&arena);
    return ok;
}

static bool make_plans(grader_t *grader, problem_t *problem)
{
    const trial_list_t *list = grader->request->trials;
    bool can_be_tried = device_reports_anything(grader->device);
    run_t *bench = can_be_tried ? bench_open(grader->arena, &grader->loading, grader->device->bench,
                                             1, problem)
                                : NULL;
    grader->cases =
        ARENA_ARRAY(grader->arena, const planned_case_t *, list->count *MAX_TRIAL_CASES);
    for (size_t i = 0; i < list->count; i++) {
        trial_plan_t *plan = &grader->plans[i];
        plan->why_none = "it reports no vital sign";
        if (can_be_tried && !(bench && plan_trial(grader->arena, list->trials[i], grader->device,
                                                  bench->scenario, plan, problem))) {
            return false;
        }
        for (const planned_case_t *planned = plan->cases; planned < plan->cases + plan->count;
             planned++) {
            if (!planned->trial->is_built_in && !try_loading(grader, planned, problem)) {
                return false;
            }
            grader->cases[grader->case_count++] = planned;
        }
    }
    return true;
}

// The same bench gets the same folder, so the commands on a card stay the same.
static const char *open_folder(const grader_t *grader, problem_t *problem)
{
    const char *folder = grader->request->folder;
    if (folder) {
        bool ok =
            mkdir(folder, 0777) == 0 || (path_is_folder(folder) && access(folder, W_OK) == 0) ||
            FAIL(problem, "--out %s: cannot write into this folder: %s", folder, strerror(errno));
        return ok ? folder : NULL;
    }
    fingerprint_t bench = {0};
    fingerprint_add_text(&bench, bench_text(grader->arena, grader->device->bench));
    uint32_t key = (uint32_t)bench.hash; // short, since its folder is in every command on the card
    int lock = cache_lock(grader->arena, "trials", key, &folder, problem);
    return lock >= 0 && close(lock) == 0 ? folder : NULL;
}

// Only what an earlier grade wrote may be replaced. Such a file's "name" ends in that of its case.
static bool may_replace(arena_t *arena, const char *path, const char *case_name)
{
    if (access(path, F_OK) != 0) {
        return true;
    }
    const char *name = json_member_text(json_read_file(arena, path, &(problem_t){""}), "name");
    const char *colon = name ? strrchr(name, ':') : NULL;
    return colon && colon[1] == ' ' && strcmp(colon + 2, case_name) == 0;
}

// The cases run from the very text of their files, so `run` and `view` show what the card is about.
static bool draft_files(grader_t *grader, problem_t *problem)
{
    arena_t *arena = grader->arena;
    const char *folder = open_folder(grader, problem);
    if (!folder) {
        return false;
    }
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    grader->paths = ARENA_ARRAY(arena, const char *, grader->case_count);
    grader->texts = ARENA_ARRAY(arena, const char *, grader->case_count);
    for (size_t i = 0; i < grader->case_count; i++) {
        const planned_case_t *planned = grader->cases[i];
        const char *path = arena_printf(arena, "%s%s%s.json", folder, slash, planned->name);
        if (grader->request->folder && (path_same_file(path, grader->loading.path) ||
                                        !may_replace(arena, path, planned->name))) {
            return FAIL(problem, "--out: %s is a file of your own; choose another folder", path);
        }
        for (size_t other = 0; other < i; other++) {
            if (strcmp(grader->paths[other], path) == 0) {
                return FAIL(problem, "the trials %s and %s both have a case \"%s\"; rename one",
                            grader->cases[other]->trial->name, planned->trial->name, planned->name);
            }
        }
        grader->paths[i] = path;
        grader->texts[i] = document_text(arena, planned->scenario, path);
    }
    return true;
}

// One at a time, since there may be more of them than can be open.
static bool write_files(const grader_t *grader, problem_t *problem)
{
    bool ok = true;
    for (size_t i = 0; ok && i < grader->case_count; i++) {
        outputs_t outputs = {0};
        FILE *stream = outputs_open(&outputs, grader->arena, grader->paths[i], problem);
        if (stream) {
            fputs(grader->texts[i], stream);
        }
        ok = stream && outputs_commit(&outputs, problem);
    }
    return ok;
}

static void run_case(void *context, worker_job_t job)
{
    const grader_t *grader = context;
    evidence_t *evidence = &grader->evidence[job.index];
    arena_t arena = {0}; // goes with the process
    scenario_request_t request = grader->loading;
    request.path = grader->paths[job.index];
    request.text = grader->texts[job.index];
    run_t *run = run_open(&arena, &request, &evidence->outcome, &evidence->outcome.problem);
    if (run) {
        evidence_gather(run, grader->cases[job.index], grader->device, evidence);
    }
}

static bool collect_case(void *context, worker_job_t job, problem_t *problem)
{
    grader_t *grader = context;
    const outcome_t *outcome = &grader->evidence[job.index].outcome;
    progress_count(&grader->progress);
    if (job.death) {
        return FAIL(problem, "%s: the process that ran it died: %s", grader->paths[job.index],
                    job.death);
    }
    return outcome->status != STATUS_BAD_INPUT || FAIL(problem, "%s", outcome->problem.message);
}

static bool run_cases(grader_t *grader, problem_t *problem)
{
    size_t count = grader->case_count, worker_count = grader->request->worker_count;
    grader->evidence = workers_shared_memory(grader->arena, count * sizeof(evidence_t), problem);
    grader->progress = progress_start((double)count, "cases");
    workers_t workers = {grader, count, worker_count, worker_count, run_case, collect_case, true};
    bool ok = grader->evidence && workers_run(&workers, problem);
    progress_clear(&grader->progress);
    return ok;
}

static void add_tolerances(const grader_t *grader, card_t *card)
{
    for (size_t i = grader->case_count; i-- > 0;) {
        const planned_case_t *planned = grader->cases[i];
        const vital_t *vital = planned->vitals;
        JSON_FOR_EACH (check, json_member(planned->scenario, "expect")) {
            const json_t *error = json_member(check, "max_error");
            const json_t *error_pct = json_member(check, "max_error_pct");
            error = error ? error : json_member(check, "max_rms");
            if (*vital < VITAL_COUNT && planned->trial->shows_accuracy && (error || error_pct)) {
                card->tolerances[*vital] =
                    (tolerance_t){error ? error->number : 0, error_pct ? error_pct->number : 0};
            }
            vital++;
        }
    }
}

static card_t *fill_card(const grader_t *grader)
{
    const trial_list_t *list = grader->request->trials;
    const device_t *device = grader->device;
    trial_result_t *results = ARENA_ARRAY(grader->arena, trial_result_t, list->count);
    card_t *card = ARENA_NEW(grader->arena, card_t);
    *card = (card_t){device, grader->loading, results, .trial_count = list->count};
    if (device->trouble) {
        card->status = device->has_crashed ? STATUS_CRASHED : STATUS_FAILED;
    }
    for (size_t i = 0, first = 0; i < list->count; first += grader->plans[i++].count) {
        const trial_t *trial = list->trials[i];
        results[i] =
            (trial_result_t){trial->name, trial->question, .shows_accuracy = trial->shows_accuracy};
        if (grader->plans[i].count == 0) {
            results[i].status = TRIAL_SKIPPED;
            results[i].answer = grader->plans[i].why_none;
        } else {
            tried_t tried = {&grader->plans[i], device, grader->evidence + first,
                             grader->paths + first, grader->loading.allows_plugins};
            judge_trial(grader->arena, &tried, &results[i]);
        }
        if (results[i].status == TRIAL_FAILED) {
            card->status = status_worse(card->status, results[i].worst->outcome->status);
        }
    }
    add_tolerances(grader, card);
    return card;
}

card_t *grade(arena_t *arena, const grade_request_t *request, const device_t *device,
              problem_t *problem)
{
    grader_t *grader = ARENA_NEW(arena, grader_t);
    *grader = (grader_t){arena, request, request->request, .device = device};
    grader->loading.overlay_path = NULL;
    grader->loading.override_count = 0;
    bool ok =
        make_plans(grader, problem) &&
        (grader->case_count == 0 || (draft_files(grader, problem) && run_cases(grader, problem) &&
                                     write_files(grader, problem)));
    return ok ? fill_card(grader) : NULL;
}
