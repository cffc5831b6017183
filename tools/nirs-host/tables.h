// The CSV files. A number that does not exist is an empty cell.
#pragma once

#include "tools/nirs-host/calibration.h"

// A row for each record. Warns of the cells that it leaves empty.
void write_results(FILE *stream, const deployment_t *deployment, const calibration_t *calibration,
                   warnings_t *warnings);

// A row for each stored value.
void write_raw(FILE *stream, const deployment_t *deployment);
