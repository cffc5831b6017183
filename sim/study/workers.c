#include "sim/study/workers.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/base/interrupt.h"

typedef struct {
    pid_t pid; // 0 unless it is running
    bool is_done;
    int wait_status;
    size_t job;
} slot_t;

typedef struct {
    void *memory;
    size_t size;
} mapping_t;

size_t workers_core_count(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}

static void unmap(void *resource)
{
    const mapping_t *mapping = resource;
    munmap(mapping->memory, mapping->size);
}

void *workers_shared_memory(arena_t *arena, size_t size, problem_t *problem)
{
    void *memory =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED) {
        problem_set(problem, "no memory for the results: %s", strerror(errno));
        return NULL;
    }
    mapping_t *mapping = ARENA_NEW(arena, mapping_t);
    *mapping = (mapping_t){memory, size};
    arena_defer(arena, unmap, mapping);
    return memory;
}

static bool start(const workers_t *workers, size_t job, slot_t *slots, problem_t *problem)
{
    size_t slot = job % workers->slot_count;
    while (slots[slot].pid > 0) { // only in any order
        slot = (slot + 1) % workers->slot_count;
    }
    fflush(stdout);
    pid_t parent = getpid();
    pid_t pid = fork();
    if (pid < 0) {
        return FAIL(problem, "cannot start a process: %s", strerror(errno));
    }
    if (pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (getppid() == parent) {
            workers->work(workers->context, (worker_job_t){job, .slot = slot});
        }
        _exit(0); // without flushing or deleting the parent's files
    }
    slots[slot] = (slot_t){.pid = pid, .job = job};
    return true;
}

// Returns NULL if the wait was interrupted.
static slot_t *await_any(slot_t *slots, size_t count)
{
    int wait_status;
    pid_t pid = wait(&wait_status);
    for (size_t i = 0; pid > 0 && i < count; i++) {
        if (slots[i].pid == pid) {
            slots[i] = (slot_t){.is_done = true, .wait_status = wait_status, .job = slots[i].job};
            return &slots[i];
        }
    }
    return NULL;
}

static const char *death_of(const slot_t *slot)
{
    if (WIFSIGNALED(slot->wait_status)) {
        return strsignal(WTERMSIG(slot->wait_status));
    }
    return WEXITSTATUS(slot->wait_status) != 0 ? "it exited early" : NULL;
}

bool workers_run(const workers_t *workers, problem_t *problem)
{
    arena_t arena = {0};
    slot_t *slots = ARENA_ARRAY(&arena, slot_t, workers->slot_count);
    slot_t *latest = NULL;
    size_t started = 0;
    size_t running = 0;
    size_t collected = 0;
    bool ok = true;
    signal(SIGCHLD, SIG_DFL); // if the caller ignores it, wait() reports nothing
    while (ok && collected < workers->job_count) {
        slot_t *due = workers->any_order ? latest : &slots[collected % workers->slot_count];
        if (interrupt_is_pending()) {
            ok = FAIL(problem, "interrupted; no file was changed");
        } else if (due && due->is_done) {
            due->is_done = false;
            worker_job_t job = {due->job, (size_t)(due - slots), death_of(due)};
            ok = workers->collect(workers->context, job, problem);
            collected++;
        } else if (started < workers->job_count && running < workers->worker_count &&
                   started - collected < workers->slot_count) {
            ok = start(workers, started++, slots, problem);
            running++;
        } else {
            latest = await_any(slots, workers->slot_count);
            running -= latest != NULL;
        }
    }
    for (size_t i = 0; i < workers->slot_count; i++) {
        if (slots[i].pid > 0) {
            kill(slots[i].pid, SIGKILL);
            waitpid(slots[i].pid, NULL, 0);
        }
    }
    arena_release(&arena);
    return ok;
}
