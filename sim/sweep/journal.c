#include "sim/sweep/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "models/random.h"

#define CHECKSUM_FORMAT "%016" PRIx64 " "
#define CHECKSUM_WIDTH 17

struct journal {
    const char *path; // NULL if there is no file to remove
    uint64_t identity;
    FILE *file;
    off_t size;
    off_t *places; // by case: where its row starts, or 0
    char *line;
    size_t line_size;
};

static bool explain(const journal_t *journal, const char *verb, problem_t *problem)
{
    return FAIL(problem, "%s: cannot %s: %s", journal->path ? journal->path : "a temporary file",
                verb, strerror(errno));
}

static void release(void *resource)
{
    journal_t *journal = resource;
    if (journal->size == 0) {
        journal_remove(journal);
    }
    fclose(journal->file);
    free(journal->line);
}

// Returns the length with the line's end, which it takes off; 0 if there is no whole line.
static size_t read_line(journal_t *journal)
{
    ssize_t length = getline(&journal->line, &journal->line_size, journal->file);
    if (length <= 0 || journal->line[length - 1] != '\n') {
        return 0;
    }
    journal->line[length - 1] = '\0';
    return (size_t)length;
}

static bool take_up(journal_t *journal, size_t case_count, problem_t *problem)
{
    for (size_t length; (length = read_line(journal)) > 0; journal->size += (off_t)length) {
        const char *row = journal->line + (length > CHECKSUM_WIDTH ? CHECKSUM_WIDTH : 0);
        size_t index = strtoul(row, NULL, 10) - 1;
        if (index < case_count &&
            strtoull(journal->line, NULL, 16) == random_stream(journal->identity, row)) {
            journal->places[index] = journal->size + CHECKSUM_WIDTH;
        }
    }
    if (ferror(journal->file)) {
        journal->path = NULL; // it may hold more than it seems to
        return FAIL(problem, "cannot read the rows that are done: %s", strerror(errno));
    }
    return ftruncate(fileno(journal->file), journal->size) == 0 ||
           explain(journal, "write", problem);
}

journal_t *journal_open(arena_t *arena, const char *path, uint64_t identity, size_t case_count,
                        problem_t *problem)
{
    journal_t *journal = ARENA_NEW(arena, journal_t);
    *journal = (journal_t){path, identity, path ? fopen(path, "a+e") : tmpfile(),
                           .places = ARENA_ARRAY(arena, off_t, case_count)};
    if (!journal->file) {
        explain(journal, "write", problem);
        return NULL;
    }
    // Not flock(), which the cases' processes would inherit, and hold for a moment after a kill.
    // Some shared file systems have no locks.
    if (lockf(fileno(journal->file), F_TLOCK, 0) != 0 && (errno == EAGAIN || errno == EACCES)) {
        fclose(journal->file);
        problem_set(problem, "%s: the same sweep is running already", path);
        return NULL;
    }
    arena_defer(arena, release, journal);
    return take_up(journal, case_count, problem) ? journal : NULL;
}

bool journal_add(journal_t *journal, size_t index, const char *row, bool for_good,
                 problem_t *problem)
{
    uint64_t checksum = for_good ? random_stream(journal->identity, row) : 0;
    int length = dprintf(fileno(journal->file), CHECKSUM_FORMAT "%s\n", checksum, row);
    if (length < 0) {
        return explain(journal, "write", problem);
    }
    journal->places[index] = journal->size + CHECKSUM_WIDTH;
    journal->size += length;
    return true;
}

bool journal_has(const journal_t *journal, size_t index)
{
    return journal->places[index] != 0;
}

char *journal_row(journal_t *journal, size_t index, problem_t *problem)
{
    errno = ENODATA;
    if (fseeko(journal->file, journal->places[index], SEEK_SET) != 0 || read_line(journal) == 0) {
        explain(journal, "read", problem);
        return NULL;
    }
    return journal->line;
}

void journal_remove(journal_t *journal)
{
    if (journal->path) {
        unlink(journal->path);
        journal->path = NULL;
    }
}
