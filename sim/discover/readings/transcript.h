// All that a firmware put out in a run, and the true beats and breaths.
#pragma once

#include "sim/bench/device.h"
#include "sim/discover/readings/series.h"
#include "sim/runner/run.h"

// A number that stays on a screen or in a variable is a reading this often.
#define HELD_EVERY_S 0.5
// Edges closer than this are one flash or beep.
#define BURST_GAP_S 0.05

typedef enum {
    CHANNEL_SERIAL,
    CHANNEL_SCREEN,   // each new picture
    CHANNEL_VARIABLE, // each new value
    CHANNEL_EVENTS,   // one kind of edge of a pin, or a signal of the user's
    CHANNEL_READINGS, // a signal of the user's
} channel_kind_t;

typedef struct channel {
    channel_kind_t kind;
    const char *name;   // of a variable or a signal
    const char *where;  // such as: the serial port
    const json_t *keys; // those that a probe on it needs; NULL if the signal `name` serves as it is
    bool is_users;      // the bench had a probe for it
    bool is_checked[VITAL_COUNT]; // the user's checks compare it with this truth
    series_t entries;
    size_t edge_count; // of a pin, with those inside bursts
    double burst_s;    // how long its bursts have lasted in all
    struct channel *next;
} channel_t;

typedef struct {
    channel_t *channels;
    series_t beats, breaths;
    double end_s;
    const run_t *run; // NULL unless it is of one
    struct recorder *recorder;
} transcript_t;

// Opens the bench, which has its subject, and listens to it. NULL for bad input.
transcript_t *transcript_start(arena_t *arena, const scenario_request_t *request,
                               const json_t *bench, const json_t *checks, double duration_s,
                               problem_t *problem);

// Runs on to that time, or to a crash.
void transcript_extend(transcript_t *transcript, double end_s);
