#include "sim/sweep/inputs.h"

#include <string.h>
#include <sys/stat.h>

typedef struct watched_file {
    const char *path;
    struct stat status;
    struct watched_file *next;
} watched_file_t;

// Returns false if it is watched already.
static bool watch(inputs_t *inputs, const char *path)
{
    for (const watched_file_t *file = inputs->files; file; file = file->next) {
        if (strcmp(file->path, path) == 0) {
            return false;
        }
    }
    watched_file_t *file = ARENA_NEW(inputs->arena, watched_file_t);
    file->path = arena_printf(inputs->arena, "%s", path);
    stat(path, &file->status);
    file->next = inputs->files;
    inputs->files = file;
    return true;
}

// Not its file, which also tells in which folder it was compiled.
static void add_image(fingerprint_t *fingerprint, const image_t *image)
{
    fingerprint_add_bytes(fingerprint, image->flash, image->flash_size);
    fingerprint_add_bytes(fingerprint, image->eeprom, image->eeprom_size);
    fingerprint_add_text(fingerprint, image->setting_notes);
    for (size_t i = 0; i < image->variable_count; i++) {
        const image_variable_t *variable = &image->variables[i];
        fingerprint_add_text(fingerprint, variable->name);
        fingerprint_add_number(fingerprint, variable->address);
        fingerprint_add_number(fingerprint, variable->type);
    }
}

bool inputs_add(inputs_t *inputs, const scenario_t *scenario, problem_t *problem)
{
    for (const scope_t *scope = scenario->scopes; scope; scope = scope->next) {
        if (scope->image && watch(inputs, scope->image->path)) {
            add_image(&inputs->fingerprint, scope->image);
        }
    }
    for (const input_file_t *file = scenario->documents.inputs; file; file = file->next) {
        if (watch(inputs, file->path) &&
            !fingerprint_add_contents(&inputs->fingerprint, file->path, problem)) {
            return false;
        }
    }
    return true;
}

bool inputs_are_unchanged(const inputs_t *inputs, problem_t *problem)
{
    for (const watched_file_t *file = inputs->files; file; file = file->next) {
        const struct stat *then = &file->status;
        struct stat now;
        if (stat(file->path, &now) != 0 || now.st_ino != then->st_ino ||
            now.st_size != then->st_size || now.st_mtim.tv_sec != then->st_mtim.tv_sec ||
            now.st_mtim.tv_nsec != then->st_mtim.tv_nsec) {
            return FAIL(problem, "%s: changed during the sweep", file->path);
        }
    }
    return true;
}

bool inputs_include(const inputs_t *inputs, const char *path)
{
    const watched_file_t *file = inputs->files;
    while (file && !path_same_file(path, file->path)) {
        file = file->next;
    }
    return file != NULL;
}
