#include "sim/base/progress.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "sim/base/clock.h"

#define FIRST_SHOWN_S 0.5
#define REDRAWN_S 0.1
#define ERASE_LINE "\r\033[K"

progress_t progress_start(double total, const char *noun)
{
    double now_s = wall_clock_s();
    return (progress_t){
        .is_wanted = isatty(STDERR_FILENO),
        .total = total,
        .noun = noun,
        .started_s = now_s,
        .due_s = now_s + FIRST_SHOWN_S,
    };
}

void progress_update(progress_t *progress, double done)
{
    double now_s = progress->is_wanted ? wall_clock_s() : 0;
    if (now_s < progress->due_s) {
        return;
    }
    progress->due_s = now_s + REDRAWN_S;
    progress->is_showing = true;
    fprintf(stderr, ERASE_LINE "%3.0f%%  %.0f of %.0f %s", floor(100 * done / progress->total),
            floor(done), ceil(progress->total), progress->noun);
    if (done > 0) {
        double left_s = ceil((now_s - progress->started_s) * (progress->total - done) / done);
        fprintf(stderr, ", %.0f:%02.0f left", floor(left_s / 60), fmod(left_s, 60));
    }
}

void progress_count(progress_t *progress)
{
    progress->total = fmax(progress->total, ++progress->done);
    progress_update(progress, progress->done);
}

void progress_clear(progress_t *progress)
{
    if (progress->is_showing) {
        fputs(ERASE_LINE, stderr);
        progress->is_showing = false;
    }
}
