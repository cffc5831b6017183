// Starts the clock of an Arduino core shortly before it wraps, which otherwise takes 49.7 days.
#pragma once

#include "sim/scenario/scope.h"

bool millis_is_in(const image_t *image);

// `wraps_at_s` may be NULL.
bool millis_preset(loader_t *loader, const json_t *wraps_at_s, double clock_hz);
