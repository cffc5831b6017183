// Warns of each key of the subject or environment whose change reaches no pin, part or check.
#pragma once

#include "sim/scenario/scope.h"

// Once all but the view has been read.
void unreached_warn(loader_t *loader, const json_t *actions);
