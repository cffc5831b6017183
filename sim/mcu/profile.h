// Where a chip's cycles and charge go, by function and by sleep mode. It follows every instruction,
// which slows the run but has no effect on the firmware.
#pragma once

#include "sim/mcu/mcu.h"
#include "sim/mcu/profile_result.h"

// Call it before the chip runs. An instruction that ends after `end_ns` counts with all of its
// cycles, but with its time and charge only up to then.
void mcu_profile_start(mcu_t *mcu, arena_t *arena, int64_t end_ns);

// Call it once, when the run is over.
mcu_profile_t mcu_profile_finish(mcu_t *mcu);
