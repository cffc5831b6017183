// How well the readings of a card agree with the truth: the two plots of the field, and their
// figures.
#pragma once

#include "sim/grade/card.h"

// As HTML. It writes nothing if no trial that shows accuracy has a reading of this vital sign.
void agreement_write(FILE *stream, const card_t *card, vital_t vital);
