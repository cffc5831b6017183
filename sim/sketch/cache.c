#include "sim/sketch/cache.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <inttypes.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/base/file.h"

#define MAX_KEPT_BYTES ((size_t)256 << 20)

static const char *top_folder(arena_t *arena)
{
    const char *cache = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME");
    if (cache && cache[0] == '/') {
        return cache;
    }
    return home && home[0] == '/' ? arena_printf(arena, "%s/.cache", home) : NULL;
}

void cache_make_folders(arena_t *arena, const char *folder)
{
    if (mkdir(folder, 0700) == 0 || errno != ENOENT) {
        return;
    }
    char *path = arena_printf(arena, "%s/", folder);
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
}

int cache_lock(arena_t *arena, const char *kind, uint64_t key, const char **folder,
               problem_t *problem)
{
    const char *top = top_folder(arena);
    if (!top) {
        problem_set(problem, "there is nowhere to build %s: set HOME or XDG_CACHE_HOME", kind);
        return -1;
    }
    const char *path = arena_printf(arena, "%s/vitalrig/%s/%08" PRIx64, top, kind, key);
    cache_make_folders(arena, path);
    *folder = path;
    int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0) {
        problem_set(problem, "%s: cannot make the cache: %s. XDG_CACHE_HOME moves it", path,
                    strerror(errno));
    } else {
        flock(descriptor, LOCK_EX);
    }
    return descriptor;
}

static int remove_contents(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind;
    return place->level > 0 ? remove(path) : 0;
}

void cache_empty(const char *folder)
{
    nftw(folder, remove_contents, 16, FTW_DEPTH | FTW_PHYS);
}

const char *cache_read(arena_t *arena, const char *path)
{
    file_contents_t file;
    return file_read(arena, path, MAX_KEPT_BYTES, &file, &(problem_t){""}) ? file.bytes : NULL;
}

bool cache_write(arena_t *arena, const char *path, const char *text, problem_t *problem)
{
    char *draft = arena_printf(arena, "%s.XXXXXX", path);
    int descriptor = mkostemp(draft, O_CLOEXEC);
    bool ok = descriptor >= 0 && dprintf(descriptor, "%s", text) >= 0;
    ok = descriptor >= 0 && close(descriptor) == 0 && ok && rename(draft, path) == 0;
    if (!ok) {
        problem_set(problem, "%s: cannot write: %s", path, strerror(errno));
        unlink(draft);
    }
    return ok;
}

pid_t cache_start_compiler(const char *const *words, const char *const *environment,
                           const char *log)
{
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC,
                                     0666);
    posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
    if (environment) {
        posix_spawn_file_actions_addchdir_np(&files, "/");
    }
    pid_t pid;
    int error = posix_spawnp(&pid, words[0], &files, NULL, (char *const *)words,
                             environment ? (char *const *)environment : environ);
    posix_spawn_file_actions_destroy(&files);
    errno = error;
    return error == 0 ? pid : -1;
}

int cache_wait(pid_t compiler)
{
    int status = -1;
    while (compiler > 0 && waitpid(compiler, &status, 0) < 0 && errno == EINTR) {
    }
    return status;
}

int cache_run_compiler(const char *const *words, const char *log)
{
    return cache_wait(cache_start_compiler(words, NULL, log));
}
