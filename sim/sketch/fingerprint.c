#include "sim/sketch/fingerprint.h"

#include <errno.h>
#include <fts.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "models/random.h"
#include "models/units.h"
#include "sim/base/file.h"

void fingerprint_add_text(fingerprint_t *fingerprint, const char *text)
{
    fingerprint->hash = random_stream(fingerprint->hash + strlen(text), text);
}

void fingerprint_add_number(fingerprint_t *fingerprint, uint64_t number)
{
    fingerprint->hash = random_stream(fingerprint->hash + number, "");
}

void fingerprint_add_bytes(fingerprint_t *fingerprint, const uint8_t *bytes, size_t size)
{
    uint64_t word = 0;
    for (size_t i = 0; i < size; i++) {
        word = word << 8 | bytes[i];
        if (i % sizeof word == sizeof word - 1) {
            fingerprint_add_number(fingerprint, word);
        }
    }
    fingerprint_add_number(fingerprint, word);
    fingerprint_add_number(fingerprint, size);
}

bool fingerprint_add_contents(fingerprint_t *fingerprint, const char *path, problem_t *problem)
{
    FILE *file = fopen(path, "rbe");
    uint8_t block[1 << 16];
    while (file && !feof(file) && !ferror(file)) {
        fingerprint_add_bytes(fingerprint, block, fread(block, 1, sizeof block, file));
    }
    bool ok =
        (file && !ferror(file)) || FAIL(problem, "%s: cannot read: %s", path, strerror(errno));
    if (file) {
        fclose(file);
    }
    return ok;
}

bool fingerprint_is_source(const char *name)
{
    static const char *const extensions[] = {".ino", ".pde", ".h",   ".hh",  ".hpp",       ".c",
                                             ".cc",  ".cpp", ".s",   ".inc", ".tpp",       ".ipp",
                                             ".inl", ".cxx", ".hxx", ".a",   ".properties"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        if (path_has_extension(name, extensions[i])) {
            return true;
        }
    }
    return false;
}

void fingerprint_add_files(fingerprint_t *fingerprint, const char *path, int depth)
{
    char root[PATH_MAX];
    snprintf(root, sizeof root, "%s", path);
    FTS *walk = fts_open((char *[]){root, NULL}, FTS_LOGICAL | FTS_NOCHDIR, NULL);
    uint64_t sum = 0; // so that the order of the files does not matter
    for (FTSENT *entry = walk ? fts_read(walk) : NULL; entry; entry = fts_read(walk)) {
        bool is_root = entry->fts_level == FTS_ROOTLEVEL;
        if (entry->fts_info == FTS_D &&
            (entry->fts_level >= depth || (!is_root && entry->fts_name[0] == '.'))) {
            fts_set(walk, entry, FTS_SKIP);
        } else if (entry->fts_info == FTS_F &&
                   (is_root || fingerprint_is_source(entry->fts_name))) {
            // The time of the last change of status moves even when an old file is copied back.
            const struct stat *status = entry->fts_statp;
            int64_t changed_ns = status->st_ctim.tv_sec * NS_PER_S + status->st_ctim.tv_nsec;
            uint64_t hash = random_stream((uint64_t)status->st_size, entry->fts_path);
            sum += random_stream(hash + (uint64_t)changed_ns, "");
        }
    }
    if (walk) {
        fts_close(walk);
    }
    fingerprint_add_number(fingerprint, sum);
}
