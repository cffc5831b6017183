#include "sim/recording/format.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/file.h"

static void close_file(void *file)
{
    fclose(file);
}

FILE *recording_open(const recording_t *recording, arena_t *arena, const char *path, size_t *size)
{
    int descriptor = file_open(path, size, recording->problem);
    if (descriptor < 0) {
        return NULL;
    }
    FILE *file = fdopen(descriptor, "rb");
    if (!file) {
        problem_set(recording->problem, "%s: cannot open: %s", path, strerror(errno));
        close(descriptor);
        return NULL;
    }
    arena_defer(arena, close_file, file);
    if (recording->note_input) {
        recording->note_input(recording->context, arena_printf(recording->arena, "%s", path));
    }
    return file;
}

int recording_pick(const recording_t *recording, const channels_t *channels)
{
    int index = channels_pick(channels, recording->channel, recording->problem);
    if (index < 0) {
        problem_prefix(recording->problem, "%s: ", recording->path);
    }
    return index;
}

bool recording_check_count(const recording_t *recording, double count)
{
    return count <= MAX_SAMPLES ||
           RECORDING_FAIL(recording, "has more than %d samples in a channel; cut out a part of it",
                          MAX_SAMPLES);
}
