// Which OLED module a firmware was written for, from the commands that it sends.
#pragma once

#include "sim/discover/wiring/fittings.h"
#include "sim/parts/oled/controller.h"

typedef struct {
    oled_controller_t controller;
    unsigned setting_count; // of the commands that only set a panel up
    bool has_data, is_sh1106;
} oled_setup_t;

void oled_setup_init(oled_setup_t *setup);
void oled_setup_add(oled_setup_t *setup, uint8_t byte, bool is_data);

// Whether the bytes so far have set a screen up and switched it on.
bool oled_setup_is_complete(const oled_setup_t *setup);

// `keys` are more of the part's, each after a comma.
fitting_t oled_setup_part(const search_t *search, const oled_setup_t *setup, const char *name,
                          const char *where, const char *keys);
