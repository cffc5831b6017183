// A painter that draws into an SDL surface, at any number of pixels to the point.
#pragma once

#include <SDL.h>

#include "sim/plot/painter.h"
#include "viewer/font.h"

typedef struct {
    painter_t painter; // first, since its functions are given only this
    SDL_Surface *surface;
    font_t font;
    float scale;
} canvas_t;

// The size is in pixels.
canvas_t *canvas_create(int width, int height, float scale, problem_t *problem);
void canvas_destroy(canvas_t *canvas);

// In points.
box_t canvas_bounds(const canvas_t *canvas);

// Nothing is drawn outside the box from now on.
void canvas_clip(canvas_t *canvas, box_t box);

// The texture must have the canvas's size, and SDL_PIXELFORMAT_RGB888.
void canvas_present(const canvas_t *canvas, SDL_Renderer *renderer, SDL_Texture *texture);

bool canvas_write_png(const canvas_t *canvas, FILE *stream, problem_t *problem);
