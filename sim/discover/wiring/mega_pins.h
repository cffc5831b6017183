// Notices when a sketch on an Uno uses a pin that only a Mega has. Arduino's core looks each pin up
// in tables, and reads past their ends without a word.
#pragma once

#include "sim/discover/wiring/observation.h"

typedef struct mega_pins mega_pins_t;

// Before the run starts.
mega_pins_t *mega_pins_watch(observation_t *seen);

// The first such pin by Arduino's number, or 0.
int mega_pins_first(const mega_pins_t *pins);
