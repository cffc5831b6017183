// What the keyboard does. help.c lists it for the user.
#pragma once

#include "viewer/app.h"

void keys_press(app_t *app, SDL_Keysym key);

// Text that was typed, in UTF-8.
void keys_type(app_t *app, const char *text);
