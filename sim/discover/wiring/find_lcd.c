// An HD44780 on any pins. Its E is a pin with short pulses, at whose ends some other pins spell
// what a display is sent: the instructions that set it up, and then text.
#include <ctype.h>
#include <string.h>

#include "models/random.h"
#include "sim/discover/wiring/fittings.h"

#define MAX_STROBES 300
#define FEWEST_STROBES 4
#define LONGEST_STROBE_NS (NS_PER_S / 15)
#define SHORTEST_CYCLE_NS 500
#define MAX_LINES 20
#define RESTART_COUNT 24
#define MOST_CHANGES 3

#define DISPLAY_ON 0x0C
#define IS_TEXT 0x100U
#define BAD_SYMBOL 0x200U

// The mean score of a symbol. Noise gets less than 0, and real traffic about 4.
#define CONVINCING_SCORE 2.5

typedef struct {
    const watched_pin_t *enable, *read_write;
    const watched_pin_t *lines[MAX_LINES]; // the outputs that may be RS or data
    size_t line_count;
    uint32_t levels[MAX_STROBES]; // of those, at the end of each write
    size_t count;
} strobes_t;

typedef struct {
    unsigned width;  // of the bus, in bits
    unsigned offset; // the strobes before the first pair of nibbles
    // Indexes the lines: RS, and then the data from the lowest. The rest are not used.
    uint8_t roles[MAX_LINES];
    double score;
    unsigned symbol_count;
    bool is_set_up, has_text;
} reading_t;

static int instruction_score(unsigned byte, unsigned width)
{
    static const uint8_t usual[] = {0x01, 0x06, 0x0C, 0x80, 0xC0};
    static const uint8_t rarer[] = {0x02, 0x08, 0x0E, 0x0F, 0x30, 0x32, 0x33, 0x94, 0xD4};
    if (memchr(usual, (int)byte, sizeof usual) || byte == (width == 4 ? 0x28 : 0x38)) {
        return 6;
    }
    if (memchr(rarer, (int)byte, sizeof rarer) || byte == 0x20) {
        return 4;
    }
    bool is_address = byte >= 0x80 ? (byte & 0x3F) < LCD_MEMORY_COLUMNS : (byte & 0xC7) == 0x40;
    return is_address || byte == 0x18 || byte == 0x1C ? 1 : -4;
}

static int character_score(unsigned byte)
{
    if (byte && strchr(" :.0123456789etaoinsrBPMHR", (int)byte)) {
        return 4;
    }
    if (byte < 0x80 && isalpha((int)byte)) {
        return 3;
    }
    return byte < 0x7F ? 0 : -3;
}

// With RS above it. A pair of nibbles that differ in RS is BAD_SYMBOL.
static unsigned symbol_at(const strobes_t *strobes, const reading_t *reading, size_t index)
{
    uint32_t first = strobes->levels[index];
    uint32_t last = strobes->levels[index + (reading->width == 4)];
    unsigned symbol = first >> reading->roles[0] & 1 ? IS_TEXT : 0;
    for (unsigned bit = 0; bit < 8; bit++) {
        symbol |= ((bit < 4 ? last : first) >> reading->roles[1 + bit % reading->width] & 1U)
                  << bit;
    }
    return (first ^ last) >> reading->roles[0] & 1 ? BAD_SYMBOL : symbol;
}

// Each symbol counts once, or a few that are repeated would outvote the set-up.
static void judge(const strobes_t *strobes, reading_t *reading)
{
    const uint8_t *roles = reading->roles;
    size_t step = 8 / reading->width;
    bool is_known[BAD_SYMBOL + 1] = {false};
    bool has_function = false;
    reading->has_text = reading->is_set_up = false;
    reading->score = 0;
    reading->symbol_count = 0;
    for (size_t i = reading->offset; i + step <= strobes->count; i += step) {
        unsigned symbol = symbol_at(strobes, reading, i);
        if (symbol == BAD_SYMBOL || (symbol & IS_TEXT && !has_function)) {
            reading->score -= 4;
        } else if (!is_known[symbol]) {
            reading->score += symbol & IS_TEXT ? character_score(symbol - IS_TEXT)
                                               : instruction_score(symbol, reading->width);
        }
        reading->symbol_count += !is_known[symbol];
        is_known[symbol] = true;
        reading->has_text |= symbol & IS_TEXT && has_function;
        has_function |= (symbol & ~0x0CU) == (step == 2 ? 0x20 : 0x30);
        // Firmware that asks whether it is busy may get no further than the function set.
        reading->is_set_up |= has_function && !reading->has_text &&
                              ((symbol & ~3U) == DISPLAY_ON || strobes->read_write);
    }
    // Where the levels do not tell, data pins lie side by side, and RS was set up next to E.
    for (unsigned bit = 1; bit < reading->width; bit++) {
        int apart = strobes->lines[roles[bit + 1]]->number - strobes->lines[roles[bit]]->number;
        reading->score += apart == 1 || apart == -1 ? 1e-3 : 0;
    }
    double rs_order = strobes->lines[roles[0]]->edges[0].order;
    reading->score += 1e-4 / (1 + fabs(rs_order + 1.4 - strobes->enable->edges[0].order));
}

static void swap(uint8_t *one, uint8_t *other)
{
    uint8_t kept = *one;
    *one = *other;
    *other = kept;
}

// There are too many ways to try them all, so it exchanges two pins for as long as that helps.
static reading_t climb(const strobes_t *strobes, reading_t best)
{
    judge(strobes, &best);
    for (bool has_gained = true; has_gained;) {
        has_gained = false;
        for (size_t role = 0; role <= best.width; role++) {
            for (size_t other = role + 1; other < strobes->line_count; other++) {
                reading_t next = best;
                swap(&next.roles[role], &next.roles[other]);
                judge(strobes, &next);
                has_gained |= next.score > best.score;
                best = next.score > best.score ? next : best;
            }
        }
    }
    return best;
}

static reading_t best_reading(const strobes_t *strobes)
{
    static const reading_t forms[] = {{.width = 4}, {.width = 4, .offset = 1}, {.width = 8}};
    reading_t best = {.score = -INFINITY};
    for (size_t i = 0; i < COUNT_OF(forms) * RESTART_COUNT; i++) {
        reading_t start = forms[i % COUNT_OF(forms)];
        for (size_t line = 0; line < strobes->line_count; line++) {
            start.roles[line] = (uint8_t)line;
            swap(&start.roles[line], &start.roles[random_stream(i * 64 + line, "") % (line + 1)]);
        }
        reading_t reading = strobes->line_count > start.width ? climb(strobes, start) : best;
        best = reading.is_set_up && reading.score > best.score ? reading : best;
    }
    return best;
}

static size_t find_ends_of_pulses(const watched_pin_t *pin, uint32_t *orders)
{
    size_t count = 0;
    int64_t previous_ns = -NS_PER_S;
    for (size_t i = 1; i < pin->edge_count && count < MAX_STROBES; i++) {
        const edge_t *rise = &pin->edges[i - 1];
        const edge_t *fall = &pin->edges[i];
        if (rise->drive == PAD_DRIVES_HIGH && fall->drive == PAD_DRIVES_LOW) {
            if (fall->time_ns - rise->time_ns <= LONGEST_STROBE_NS &&
                fall->time_ns - previous_ns >= SHORTEST_CYCLE_NS) {
                orders[count++] = fall->order;
            }
            previous_ns = fall->time_ns;
        }
    }
    return count;
}

static bool is_free(const watched_pin_t *pin, const fitting_t *own)
{
    char quoted[40];
    snprintf(quoted, sizeof quoted, "\"%s\"", pin->name ? pin->name : "");
    return pin->edge_count > 0 && (!pin->is_taken || (own && strstr(own->board, quoted)));
}

// While the display is read, four or more outputs turn into inputs, and R/W is high.
static void sort_strobes(strobes_t *strobes, const uint32_t *orders, size_t count)
{
    uint32_t high_in_reads = UINT32_MAX;
    uint32_t high_in_writes = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t levels = 0;
        unsigned input_count = 0;
        for (size_t line = 0; line < strobes->line_count; line++) {
            pad_drive_t drive = pin_drive_before(strobes->lines[line], orders[i]);
            levels |= (uint32_t)(drive == PAD_DRIVES_HIGH) << line;
            input_count +=
                !drive_is_output(drive) && strobes->lines[line]->edges[0].order < orders[i];
        }
        if (input_count >= 4) {
            high_in_reads &= levels;
        } else {
            high_in_writes |= strobes->levels[strobes->count++] = levels;
        }
    }
    uint32_t only_in_reads = strobes->count < count ? high_in_reads & ~high_in_writes : 0;
    strobes->read_write = only_in_reads ? strobes->lines[__builtin_ctz(only_in_reads)] : NULL;
}

static bool gather(const observation_t *seen, const watched_pin_t *enable, const fitting_t *own,
                   strobes_t *strobes)
{
    uint32_t orders[MAX_STROBES];
    bool may_be = is_free(enable, own) && !enable->use.is_overridden;
    size_t count = may_be ? find_ends_of_pulses(enable, orders) : 0;
    if (count < FEWEST_STROBES) {
        return false;
    }
    *strobes = (strobes_t){.enable = enable};
    // No data line can move more often than E. Those that move at all come first.
    for (int wants_moves = 1; wants_moves >= 0; wants_moves--) {
        FOR_EACH_PIN(pin, seen)
        {
            if (pin != enable && is_free(pin, own) && (pin->edge_count > 2) == wants_moves &&
                pin->edge_count <= 2 * enable->edge_count && strobes->line_count < MAX_LINES &&
                drive_is_output(pin_drive_before(pin, orders[FEWEST_STROBES - 1]))) {
                strobes->lines[strobes->line_count++] = pin;
            }
        }
    }
    sort_strobes(strobes, orders, count);
    return strobes->line_count > 4 && strobes->count >= FEWEST_STROBES;
}

static bool attach(search_t *search, const char *name, const strobes_t *strobes,
                   const reading_t *reading)
{
    arena_t *arena = search->arena;
    const watched_pin_t *data[8];
    const char *rs = strobes->lines[reading->roles[0]]->name;
    const char *keys = arena_printf(arena, "\"rs\": %s, \"e\": %s", bench_quote(arena, rs),
                                    bench_quote(arena, strobes->enable->name));
    if (strobes->read_write) {
        rs = arena_printf(arena, "%s, %s", rs, strobes->read_write->name);
        keys = arena_printf(arena, "%s, \"rw\": %s", keys,
                            bench_quote(arena, strobes->read_write->name));
    }
    for (unsigned bit = 0; bit < reading->width; bit++) {
        data[bit] = strobes->lines[reading->roles[1 + bit]];
        keys = arena_printf(arena, "%s, \"d%u\": %s", keys, 8 - reading->width + bit,
                            bench_quote(arena, data[bit]->name));
    }
    const char *words = pins_in_words(arena, data, reading->width);
    words = arena_printf(arena, "LCD on %s, %s%s%s", rs, strobes->enable->name,
                         strstr(words, " to ") ? " and " : ", ", words);
    return fittings_put(&search->fittings, search_part(search, name, words,
                                                       "\"type\": \"hd44780\", %s, \"columns\": %d",
                                                       keys, LCD_MEMORY_COLUMNS));
}

bool find_parallel_lcd(search_t *search, bool is_settled)
{
    const char *name = search_free_name(search, "lcd");
    const fitting_t *own = fittings_find(&search->fittings, name);
    // More text may show that two pins were mixed up.
    if (own && (own->kind || !is_settled || search->lcd_change_count == MOST_CHANGES)) {
        return false;
    }
    strobes_t strobes;
    strobes_t best_strobes = {0};
    reading_t best = {0};
    FOR_EACH_PIN(enable, search->seen)
    {
        reading_t reading =
            gather(search->seen, enable, own, &strobes) ? best_reading(&strobes) : (reading_t){0};
        if (reading.score > CONVINCING_SCORE * reading.symbol_count && reading.score > best.score) {
            best = reading;
            best_strobes = strobes;
        }
    }
    // Only text shows which pin is RS.
    bool has_changed = best.is_set_up && (best.has_text || is_settled) &&
                       attach(search, name, &best_strobes, &best);
    search->lcd_change_count += has_changed;
    return has_changed;
}

static bool has_ink(const char *row, size_t from, size_t to, const char *ink)
{
    for (size_t i = from; i < to; i++) {
        if (row[i] && (ink ? strchr(ink, row[i]) != NULL : row[i] != ' ')) {
            return true;
        }
    }
    return false;
}

// The third and fourth rows of a 20x4 follow the first two in memory. Words that only run on from
// one into the next were too long for a smaller display.
static const char *size_of(const char *ink)
{
    const char *second = strchr(ink, '\n');
    const char *rows[] = {ink, second ? second + 1 : ink};
    const char *size = "16x2";
    for (size_t i = 0; second && i < COUNT_OF(rows); i++) {
        bool has_more = has_ink(rows[i], 20, LCD_MEMORY_COLUMNS, NULL);
        if (has_more && (!has_ink(rows[i], 18, 20, NULL) ||
                         has_ink(rows[i], 20, LCD_MEMORY_COLUMNS, "0123456789"))) {
            return "20x4";
        }
        size = !has_more && has_ink(rows[i], 16, 20, "0123456789") ? "20x2" : size;
    }
    return size;
}

void fit_lcd_sizes(search_t *search)
{
    for (size_t i = 0; i < search->seen->text_count; i++) {
        const watched_text_t *text = &search->seen->texts[i];
        fitting_t *lcd = fittings_find(&search->fittings, text->name);
        const char *columns = lcd && lcd->board ? strstr(lcd->board, ", \"columns\"") : NULL;
        if (columns) {
            const char *size = size_of(text->ink);
            lcd->words = arena_printf(search->arena, "a %s %s", size, lcd->words);
            lcd->board = arena_printf(search->arena, "%.*s, \"columns\": %.2s, \"rows\": %s}}}",
                                      (int)(columns - lcd->board), lcd->board, size, size + 3);
        }
    }
}
