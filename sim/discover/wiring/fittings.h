// What has been attached to a bench so far, and the steps that add to it. Only wiring uses this.
#pragma once

#include "sim/discover/wiring/observation.h"

#define MAX_FITTINGS 16

// A device on a two-wire bus. Pins go by their numbers.
typedef struct {
    unsigned address;
    int sda, scl;
} twi_place_t;

typedef struct {
    const char *name;   // a part's; another fitting of that name takes its place
    const char *words;  // such as: a MAX30102 at 0x57; or NULL
    const char *base;   // a built-in board to lay under the bench's, or NULL
    const char *board;  // JSON to lay over the bench's board, or NULL
    const char *action; // JSON, or NULL

    // Only of a part on a two-wire bus.
    twi_place_t twi;
    const char *kind; // a type of part, or a map
    unsigned tried;   // a bit for each kind that lives at its address
    const char *int_pin;
} fitting_t;

typedef struct {
    fitting_t items[MAX_FITTINGS];
    size_t count;
} fittings_t;

typedef struct {
    arena_t *arena;
    const scenario_request_t *request;
    const json_t *bench; // without the fittings
    const json_t *board; // that one's, with all that it extends
    fittings_t fittings;
    observation_t *seen; // of the bench with them
    int64_t started_ns;  // by the latest key or press, or the end of the measurement that it starts
    double simulated_s;

    bool may_move; // to another board
    struct mega_pins *mega_pins;

    int pulsed_pin; // the digital input that is taken for the body's sensor, or MCU_NO_PIN
    bool is_foreign[TWI_ADDRESS_COUNT]; // no part that lives at this address is what it talks to
    bool was_tried_as_int[MCU_MAX_PINS], was_pulled_up[MCU_MAX_PINS];
    bool has_tried_turning, measures_by_turns;
    unsigned lcd_change_count;
} search_t;

// Returns whether the bench has changed.
bool fittings_put(fittings_t *fittings, fitting_t fitting);
void fittings_remove(fittings_t *fittings, const char *name);
fitting_t *fittings_find(fittings_t *fittings, const char *name);

// `name`, with a number if the board that was given uses it.
const char *search_free_name(const search_t *search, const char *name);

// A fitting for a part. The format gives its keys, as JSON without the braces.
fitting_t search_part(const search_t *search, const char *name, const char *words,
                      const char *format, ...) PRINTF_LIKE(4);

const json_t *search_bench(const search_t *search, const fittings_t *fittings);

// An observation of the bench with these fittings, whose inputs get made-up pulses.
observation_t *search_open(const search_t *search, const fittings_t *fittings, problem_t *problem);
// The same, run up to a time; NULL if it does not open.
observation_t *search_try(const search_t *search, const fittings_t *fittings, int64_t until_ns);
void search_close(search_t *search, observation_t *seen);

// Pin names as a person lists them: "D5 to D2", or "D7, D3 and D9".
const char *pins_in_words(arena_t *arena, const watched_pin_t *const *pins, size_t count);

// Each of these looks at what the search has seen, and returns whether it has changed the fittings.
// `is_settled` tells that the firmware will do nothing new.
bool find_twi_parts(search_t *search, bool is_settled);
bool find_parallel_lcd(search_t *search, bool is_settled);
bool find_spi_oled(search_t *search, bool is_settled);
bool find_one_pin_parts(search_t *search, bool is_settled);

// These try changes out on runs of their own.
bool try_twi_parts(search_t *search);
bool try_int_pin(search_t *search);
bool try_turned_oled(search_t *search);
bool try_pull_ups(search_t *search);
bool try_buttons(search_t *search);
bool try_keys(search_t *search);

// Until then an LCD is as wide as its memory, so that all of the text shows.
#define LCD_MEMORY_COLUMNS 40
void fit_lcd_sizes(search_t *search);
