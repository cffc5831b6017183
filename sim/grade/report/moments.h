// The worst moment of each failed trial, as HTML.
#pragma once

#include "sim/grade/card.h"

// A card keeps no signals, so this runs those cases again, side by side.
bool moments_write(FILE *stream, const card_t *card, size_t worker_count, problem_t *problem);
