// Makes a node: a chip in the rig's turns, joined to the timeline at its pins and serial ports.
#pragma once

#include "sim/run/node.h"

// `name` is "" for the only one. Fails if the image does not suit the chip.
node_t *node_power_on(rig_t *rig, const char *name, const mcu_settings_t *settings,
                      const image_t *image, problem_t *problem);
