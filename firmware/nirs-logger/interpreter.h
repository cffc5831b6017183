// Runs a script that has passed script_check().
#pragma once

#include "firmware/nirs-logger/format/ledger.h"
#include "firmware/nirs-logger/format/script.h"

// Returns why the run stopped. See store.h for rehearsals.
run_state_t interpret(script_walk_t *walk, bool is_rehearsal);
