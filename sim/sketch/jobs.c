// A job's record has its version, the watch's record of what it read, the name of its output and
// its messages.
#include "sim/sketch/jobs.h"

#include <errno.h>
#include <inttypes.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/file.h"
#include "sim/sketch/cache.h"
#include "sim/sketch/fingerprint.h"

#define MAX_COMPILERS 16
#define MISSING_HEADER "(?m)fatal error: (.+): No such file or directory$"

typedef struct {
    job_t *job;
    const char *record;
    const char *version; // the record's first line
    const char *draft, *log;
    pid_t compiler;
} task_t;

static task_t plan(const workshop_t *workshop, job_t *job)
{
    arena_t *arena = workshop->watch->arena;
    fingerprint_t command = {0};
    fingerprint_add_text(&command, list_join(arena, job->words, "\n"));
    fingerprint_t slot = job->slot ? (fingerprint_t){0} : command;
    fingerprint_add_text(&slot, job->slot ? job->slot : "");
    fingerprint_add_number(&command, job->salt);
    const char *record = arena_printf(arena, "%s/%016" PRIx64, job->folder, slot.hash);
    return (task_t){
        .job = job,
        .record = record,
        .version = arena_printf(arena, "%016" PRIx64 "\n", command.hash),
        .draft = arena_printf(arena, "%s.%s.draft", record, path_name(workshop->own)),
        .log = arena_printf(arena, "%s/%016" PRIx64 ".log", workshop->own, slot.hash),
    };
}

// From what follows the watch's record.
static const char *kept_output(arena_t *arena, const task_t *task, const char *rest)
{
    size_t length = strcspn(rest, "\n");
    return length ? arena_printf(arena, "%s-%.*s", task->record, (int)length, rest) : NULL;
}

static bool recall(watch_t *watch, const task_t *task)
{
    job_t *job = task->job;
    list_t seen = {0};
    const char *text = cache_read(watch->arena, task->record);
    const char *rest = text && string_starts(text, task->version)
                           ? watch_check(watch, text + strlen(task->version), &seen)
                           : NULL;
    if (!rest || !strchr(rest, '\n')) {
        return false;
    }
    job->output = kept_output(watch->arena, task, rest);
    job->log = strchr(rest, '\n') + 1;
    job->missing = *job->log ? string_match(watch->arena, job->log, MISSING_HEADER) : NULL;
    job->has_failed = job->missing != NULL;
    job->headers = (list_t){0};
    for (size_t i = 0; i < seen.count; i++) {
        if (watch_is_file(watch, seen.items[i])) {
            list_add(watch->arena, &job->headers, seen.items[i]);
        }
    }
    return !job->output || access(job->output, R_OK) == 0;
}

static bool start(arena_t *arena, task_t *task, problem_t *problem)
{
    list_t words = {0};
    for (size_t i = 0; i < task->job->words.count; i++) {
        const char *word = task->job->words.items[i];
        list_add(arena, &words, strcmp(word, JOB_OUTPUT) == 0 ? task->draft : word);
    }
    // Variables such as CPATH would change the result behind the cache's back.
    list_t environment = {0};
    list_add(arena, &environment, "LC_ALL=C");
    for (char **variable = environ; *variable; variable++) {
        if (string_starts(*variable, "PATH=") || string_starts(*variable, "TMPDIR=/")) {
            list_add(arena, &environment, *variable);
        }
    }
    unlink(task->draft); // an archiver would add to it
    task->compiler = cache_start_compiler(words.items, environment.items, task->log);
    return task->compiler > 0 ||
           FAIL(problem, "cannot run %s: %s. On Debian, install gcc-avr and avr-libc",
                task->job->words.items[0], strerror(errno));
}

// Parts what -H prints, which is a header on each line after dots, from the messages.
static void read_log(const workshop_t *workshop, const task_t *task)
{
    arena_t *arena = workshop->watch->arena;
    job_t *job = task->job;
    char *text = (char *)cache_read(arena, task->log);
    unlink(task->log);
    list_t messages = {0};
    bool is_advice = false;
    job->headers = (list_t){0};
    list_add(arena, &job->headers,
             job->source && !path_is_under(job->source, workshop->cache) ? job->source : NULL);
    for (const char *line; (line = strsep(&text, "\r\n"));) {
        const char *header = line + strspn(line, ".");
        is_advice = string_starts(line, "Multiple include guards") ||
                    (is_advice && access(line, F_OK) == 0);
        if (header > line && string_starts(header, " /")) {
            list_add_new(arena, &job->headers,
                         path_is_under(header + 1, workshop->cache) ? NULL : header + 1);
        } else if (*line && !is_advice) {
            list_add(arena, &messages, line);
        }
    }
    job->log = list_join(arena, messages, "\n");
    job->missing = job->has_failed ? string_match(arena, job->log, MISSING_HEADER) : NULL;
}

// The headers, and the folders in which a new file could take the place of one.
static list_t paths_to_watch(const workshop_t *workshop, const job_t *job)
{
    arena_t *arena = workshop->watch->arena;
    list_t paths = {0};
    list_add_all(arena, &paths, job->headers);
    for (size_t i = 0; i < job->headers.count; i++) {
        const char *folder = path_folder(arena, job->headers.items[i]);
        // The compiler's own folders are big, and change only with its headers.
        list_add_new(arena, &paths, string_starts(folder, "/usr/lib/") ? NULL : folder);
    }
    for (size_t i = 1; i < job->words.count; i++) {
        const char *folder = job->words.items[i];
        if (list_have(LIST("-I", "-iquote"), job->words.items[i - 1]) &&
            !path_is_under(folder, workshop->cache)) {
            list_add_new(arena, &paths, folder);
            if (job->missing) {
                list_add_new(arena, &paths, path_in(arena, folder, job->missing));
            }
        }
    }
    return paths;
}

static bool keep_output(arena_t *arena, const task_t *task, problem_t *problem)
{
    fingerprint_t contents = {0};
    if (!fingerprint_add_contents(&contents, task->draft, problem)) {
        return false;
    }
    const char *output = arena_printf(arena, "%s-%016" PRIx64 "%s", task->record, contents.hash,
                                      task->job->extension);
    const char *old_record = cache_read(arena, task->record);
    const char *rest = old_record ? strstr(old_record, "\n\n") : NULL;
    const char *old = rest ? kept_output(arena, task, rest + 2) : NULL;
    if (old && strcmp(old, output) != 0) {
        unlink(old);
    }
    task->job->output = output;
    // One that is the same stays untouched, since a sweep may be watching it.
    return access(output, R_OK) == 0 || rename(task->draft, output) == 0 ||
           FAIL(problem, "%s: cannot write: %s", output, strerror(errno));
}

static bool finish(const workshop_t *workshop, const task_t *task, problem_t *problem)
{
    arena_t *arena = workshop->watch->arena;
    job_t *job = task->job;
    job->has_failed = cache_wait(task->compiler) != 0;
    job->output = NULL;
    read_log(workshop, task);
    const char *seen = watch_record(workshop->watch, paths_to_watch(workshop, job));
    bool ok = job->has_failed || !job->extension || keep_output(arena, task, problem);
    unlink(task->draft);
    // Other failures may pass, as when the disk was full.
    if (!ok || (job->has_failed && !job->missing)) {
        return ok;
    }
    const char *text = arena_printf(arena, "%s%s%s\n%s", task->version, seen,
                                    job->output ? job->output + strlen(task->record) + 1 : "",
                                    job->missing ? job->log : "");
    return cache_write(arena, task->record, text, problem);
}

bool jobs_run(const workshop_t *workshop, job_t *jobs, size_t count, problem_t *problem)
{
    arena_t *arena = workshop->watch->arena;
    cpu_set_t cores;
    size_t width = sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
    width = width < MAX_COMPILERS ? width : MAX_COMPILERS;
    task_t *tasks = ARENA_ARRAY(arena, task_t, count);
    size_t started = 0;
    size_t finished = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        if (started - finished == width) {
            ok = finish(workshop, &tasks[finished++], problem);
        }
        tasks[started] = plan(workshop, &jobs[i]);
        if (ok && !recall(workshop->watch, &tasks[started])) {
            ok = start(arena, &tasks[started], problem);
            started += ok;
        }
    }
    while (finished < started) {
        ok = finish(workshop, &tasks[finished++], problem) && ok;
    }
    return ok;
}
