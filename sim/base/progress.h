// A line on standard error that shows how far a long job has come. Only a terminal gets it, and
// only once the job has taken long enough to need it.
#pragma once

#include <stdbool.h>

typedef struct {
    bool is_wanted;
    bool is_showing;
    double done, total;
    const char *noun;
    double started_s, due_s; // on the wall clock
} progress_t;

progress_t progress_start(double total, const char *noun);
void progress_update(progress_t *progress, double done);

// One more is done. The total grows with it, if that was too low an estimate.
void progress_count(progress_t *progress);

// Wipes the line, so that something else can be printed.
void progress_clear(progress_t *progress);
