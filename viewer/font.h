// A fixed-width font at one size, with the glyphs that have been used kept ready.
#pragma once

#include <SDL_ttf.h>

#include "sim/base/problem.h"

#define CACHED_GLYPHS 509

typedef struct {
    TTF_Font *face;
    int advance_px;
    uint32_t characters[CACHED_GLYPHS];
    SDL_Surface *glyphs[CACHED_GLYPHS];
} font_t;

bool font_open(font_t *font, float size_px, problem_t *problem);
void font_close(font_t *font);

// A white picture of one line's height in ARGB, whose alpha is the glyph. NULL for a blank.
const SDL_Surface *font_glyph(font_t *font, uint32_t character);
