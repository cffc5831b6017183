// What a firmware says about its own settings, in an ELF section that is never loaded into the
// chip. Each line is: name, default, lowest value, highest value, help.
#pragma once

#include "models/field.h"
#include "sim/image/image.h"

// A field table, which is empty if the image has no notes. Lines of another shape are passed over.
const field_t *setting_notes_read(arena_t *arena, const image_t *image);
