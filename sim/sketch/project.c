#include "sim/sketch/project.h"

#include <glob.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/file.h"

bool project_find(arena_t *arena, const char *path, project_t *project, problem_t *problem)
{
    const char *file = path_absolute(arena, path);
    if (path_is_folder(file)) {
        const char *named = arena_printf(arena, "%s/%s.ino", file, path_name(file));
        glob_t found = {0};
        glob(arena_printf(arena, "%s/*.ino", file), 0, NULL, &found);
        file = found.gl_pathc == 1 ? arena_printf(arena, "%s", found.gl_pathv[0]) : named;
        globfree(&found);
        if (access(file, F_OK) != 0) {
            return FAIL(problem, "%s: holds no one sketch", path);
        }
    }
    const char *name = path_name(file);
    *project = (project_t){
        .kind = path_has_extension(file, ".ino") ? PROJECT_SKETCH : PROJECT_IMAGE,
        .name = arena_copy(arena, name, strcspn(name, ".")),
        .path = file,
    };
    return true;
}

const char *project_board_to_try(const problem_t *failure)
{
    return strstr(failure->message, "too big") || strstr(failure->message, "Serial1") ? "mega"
                                                                                      : NULL;
}
