// An OLED on the SPI, or on any pins that are clocked like one.
#include <string.h>

#include "sim/discover/wiring/oled_setup.h"

#define MAX_SPI_BYTES 200
#define FEWEST_SETUP_BYTES 5
#define TURNING_TRIAL_NS (6 * NS_PER_S)

#define SH1106_DC_DC 0xAD
#define SH1106_FIRST_COLUMN 2

void oled_setup_init(oled_setup_t *setup)
{
    *setup = (oled_setup_t){.controller.chip = OLED_SSD1306};
    oled_reset(&setup->controller);
}

void oled_setup_add(oled_setup_t *setup, uint8_t byte, bool is_data)
{
    // The charge pump, the multiplex ratio, the clock, the rows' wiring and so on.
    static const uint8_t settings[] = {0x8D, 0xA8, 0xD5, 0xDA, 0xD9, 0xDB, 0xD3, 0xA1, 0xC8};
    oled_controller_t *controller = &setup->controller;
    if (is_data) {
        setup->is_sh1106 |= !setup->has_data && controller->place.column == SH1106_FIRST_COLUMN;
        setup->has_data = true;
        return;
    }
    if (controller->command_length == 0) {
        setup->setting_count += memchr(settings, byte, sizeof settings) != NULL;
        // The SSD1306 has this command too, with other arguments.
        setup->is_sh1106 |= controller->command[0] == SH1106_DC_DC && (byte & 0xFE) == 0x8A;
    }
    oled_command(controller, byte);
}

bool oled_setup_is_complete(const oled_setup_t *setup)
{
    const oled_view_t *view = &setup->controller.view;
    return view->is_on && (setup->setting_count > 2 || view->has_pump);
}

fitting_t oled_setup_part(const search_t *search, const oled_setup_t *setup, const char *name,
                          const char *where, const char *keys)
{
    arena_t *arena = search->arena;
    const oled_view_t *view = &setup->controller.view;
    const char *height =
        view->multiplex < OLED_ROWS ? arena_printf(arena, ", \"height\": %d", view->multiplex) : "";
    const char *wiring = view->alternates_commons ? ", \"com_wiring\": \"alternative\""
                                                  : ", \"com_wiring\": \"sequential\"";
    bool is_set_up = oled_setup_is_complete(setup);
    bool is_turned = is_set_up && !view->remaps_segments && !view->scans_backwards;
    return search_part(
        search, name,
        arena_printf(arena, "a 128x%d %s OLED %s", view->multiplex,
                     setup->is_sh1106 ? "SH1106" : "SSD1306", where),
        "\"type\": \"%s\"%s%s%s%s%s", setup->is_sh1106 ? "sh1106" : "ssd1306", keys, height,
        view->alternates_commons == (view->multiplex > OLED_ROWS / 2) ? "" : wiring,
        is_turned ? ", \"upside_down\": true" : "",
        is_set_up && !view->has_pump && !setup->is_sh1106 ? ", \"external_vcc\": true" : "");
}

typedef struct {
    const watched_pin_t *clock, *data, *select, *data_command;
    uint8_t bytes[MAX_SPI_BYTES];
    uint32_t orders[MAX_SPI_BYTES]; // of the last bit of each
    size_t count;
    oled_setup_t setup;
} stream_t;

static bool is_high(const watched_pin_t *pin, uint32_t order)
{
    return pin_drive_before(pin, order) == PAD_DRIVES_HIGH;
}

// Without a select line, a clock that idles high has one rise too many.
static void read_bytes(stream_t *stream, unsigned skipped_bits)
{
    const watched_pin_t *clock = stream->clock;
    unsigned bits = 1;
    stream->count = 0;
    for (size_t i = 1; i < clock->edge_count && stream->count < MAX_SPI_BYTES; i++) {
        uint32_t order = clock->edges[i].order;
        if (clock->edges[i].drive != PAD_DRIVES_HIGH ||
            clock->edges[i - 1].drive != PAD_DRIVES_LOW) {
            continue;
        }
        if (stream->select && pin_drive_before(stream->select, order) != PAD_DRIVES_LOW) {
            bits = 1;
        } else if (skipped_bits > 0) {
            skipped_bits--;
        } else if ((bits = bits << 1 | is_high(stream->data, order)) > UINT8_MAX) {
            stream->orders[stream->count] = order;
            stream->bytes[stream->count++] = (uint8_t)bits;
            bits = 1;
        }
    }
}

// D/C is low for the commands at the start, and high for a row of pixels.
static bool reads_as_oled(stream_t *stream)
{
    oled_setup_init(&stream->setup);
    size_t data_count = 0;
    for (size_t i = 0; i < stream->count; i++) {
        bool is_data = is_high(stream->data_command, stream->orders[i]);
        if (is_data && i < FEWEST_SETUP_BYTES) {
            return false;
        }
        data_count += is_data;
        oled_setup_add(&stream->setup, stream->bytes[i], is_data);
    }
    // Some drivers clear the screen before they switch it on, which is beyond the bytes at hand.
    bool is_sure = stream->setup.setting_count >= 6 && stream->setup.setting_count <= 20;
    stream->setup.controller.view.is_on |= is_sure;
    return data_count > stream->count / 2 && oled_setup_is_complete(&stream->setup) &&
           (is_sure || stream->setup.controller.view.has_pump);
}

static bool is_free_output(const watched_pin_t *pin, size_t fewest_edges)
{
    return !pin->is_taken && pin->edge_count >= fewest_edges && drive_is_output(pin->use.drive);
}

static bool find_data_command(const observation_t *seen, stream_t *stream)
{
    for (unsigned skipped_bits = 0; skipped_bits <= (stream->select ? 0 : 2); skipped_bits++) {
        read_bytes(stream, skipped_bits);
        FOR_EACH_PIN(pin, seen)
        {
            stream->data_command = pin;
            if (stream->count == MAX_SPI_BYTES && is_free_output(pin, 2) && pin != stream->clock &&
                pin != stream->data && reads_as_oled(stream)) {
                return true;
            }
        }
    }
    return false;
}

static bool find_select(const observation_t *seen, stream_t *stream)
{
    FOR_EACH_PIN(pin, seen)
    {
        stream->select = pin;
        if (is_free_output(pin, 4) && pin != stream->clock && pin != stream->data &&
            find_data_command(seen, stream)) {
            return true;
        }
    }
    stream->select = NULL;
    return find_data_command(seen, stream);
}

static bool attach(search_t *search, const char *name, const stream_t *stream)
{
    arena_t *arena = search->arena;
    const char *keys =
        arena_printf(arena, ", \"dc_pin\": %s", bench_quote(arena, stream->data_command->name));
    const char *where = "on the SPI";
    if (stream->select) {
        keys = arena_printf(arena, "%s, \"select_pin\": %s", keys,
                            bench_quote(arena, stream->select->name));
    }
    if (!stream->clock->use.is_overridden) {
        keys = arena_printf(arena, "%s, \"sck_pin\": %s, \"mosi_pin\": %s", keys,
                            bench_quote(arena, stream->clock->name),
                            bench_quote(arena, stream->data->name));
        where = arena_printf(arena, "on %s and %s", stream->clock->name, stream->data->name);
    }
    where = arena_printf(arena, "%s with D/C on %s", where, stream->data_command->name);
    return fittings_put(&search->fittings,
                        oled_setup_part(search, &stream->setup, name, where, keys));
}

static bool has_spi_oled(const observation_t *seen)
{
    JSON_FOR_EACH (part, json_member(seen->board, "parts")) {
        if (json_member(part, "dc_pin")) {
            return true;
        }
    }
    return false;
}

bool find_spi_oled(search_t *search, bool is_settled)
{
    (void)is_settled;
    const observation_t *seen = search->seen;
    const char *name = search_free_name(search, "oled");
    if (has_spi_oled(seen) || fittings_find(&search->fittings, name)) {
        return false;
    }
    stream_t stream;
    FOR_EACH_PIN(clock, seen)
    {
        FOR_EACH_PIN(data, seen)
        {
            stream.clock = clock;
            stream.data = data;
            if (clock != data && is_free_output(clock, (size_t)MAX_SPI_BYTES * 16) &&
                is_free_output(data, 16) && find_select(seen, &stream)) {
                return attach(search, name, &stream);
            }
        }
    }
    return false;
}

// A library can turn the picture before it sends it, which only the pixels show.
bool try_turned_oled(search_t *search)
{
    observation_t *seen = search->seen;
    for (size_t i = 0; i < seen->text_count; i++) {
        const watched_text_t *text = &seen->texts[i];
        const fitting_t *oled = fittings_find(&search->fittings, text->name);
        if (!oled || 12 * text->unread_count <= text->read_count || search->has_tried_turning ||
            !timeline_signal(seen->run->scenario->timeline, text->signal)->screen_width) {
            continue;
        }
        search->has_tried_turning = true;
        fittings_t fittings = search->fittings;
        const char *board =
            arena_printf(search->arena, "{\"parts\": {\"%s\": {\"upside_down\": %s}}}", oled->name,
                         strstr(oled->board, "upside_down") ? "false" : "true");
        fittings_put(&fittings, (fitting_t){"turned oled", .board = board});
        observation_t *trial =
            search_try(search, &fittings, earlier_ns(observation_now_ns(seen), TURNING_TRIAL_NS));
        // The shares of unread glyphs.
        bool is_better =
            trial && 2.0 * trial->texts[i].unread_count * (text->read_count + text->unread_count) <
                         1.0 * text->unread_count *
                             (trial->texts[i].read_count + trial->texts[i].unread_count);
        search_close(search, trial);
        search->fittings = is_better ? fittings : search->fittings;
        return is_better;
    }
    return false;
}
