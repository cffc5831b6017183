// Reads one channel of a recording: delimited text, a WFDB record, EDF, or their annotations.
#pragma once

#include "sim/recording/format.h"

// The samples in physical units, with the first at time zero. Missing ones are left out.
bool recording_read_signal(const recording_t *recording, series_t *series);

// The times of events in seconds: at least one, and rising.
const numbers_t *recording_read_events(const recording_t *recording);

bool recording_list(const recording_t *recording, channels_t *channels);
