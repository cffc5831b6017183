// Warns when two drivers hold a pin at different levels, which on a bench would heat or break one.
#pragma once

#include "sim/run/node.h"

void fights_attach(node_t *node);
