// What a firmware that reports nothing is doing instead.
#include <string.h>

#include "sim/base/text.h"
#include "sim/discover/wiring/progress.h"
#include "sim/discover/wiring/twi_calls.h"
#include "sim/discover/wiring/whereabouts.h"
#include "sim/discover/wiring/wiring.h"
#include "sim/mcu/devices.h"
#include "sim/mcu/inspect.h"

#define WATCH_NS (20 * NS_PER_S)
#define LATELY_NS (5 * NS_PER_S)

// No multiple of a timer's usual period.
#define LOOK_EVERY_NS 119750000

#define MAX_LISTED 4
#define LONGEST_QUOTE 70
#define FEWEST_SPI_EDGES 32
#define OWN_PARTS "docs/own-parts.md tells how to add it"

typedef struct {
    arena_t *arena;
    const observation_t *seen;
    int64_t lately_ns;
    problem_t text;
} account_t;

static void PRINTF_LIKE(2) say(account_t *account, const char *format, ...)
{
    problem_append(&account->text, "%s", *account->text.message ? "\n" : "");
    va_list arguments;
    va_start(arguments, format);
    text_append(account->text.message, sizeof account->text.message, format, arguments);
    va_end(arguments);
}

// On one line, without runs of blanks or bytes that are no text.
static const char *quote(arena_t *arena, const char *text)
{
    char *line = arena_alloc(arena, LONGEST_QUOTE + 8);
    size_t length = 0;
    for (text += strspn(text, " \n"); *text && length < LONGEST_QUOTE;) {
        size_t gap = strspn(text, " \t\n");
        size_t size = gap ? gap : utf8_length(text);
        bool is_text = !gap && size > 0 && (uint8_t)*text >= ' ' && *text != 0x7F;
        const char *blank = memchr(text, '\n', gap) ? " | " : " ";
        const char *shown = gap ? (text[gap] ? blank : "") : (is_text ? text : "?");
        length += (size_t)sprintf(line + length, "%.*s", is_text ? (int)size : 3, shown);
        text += size > 0 ? size : 1;
    }
    return arena_printf(arena, "\"%s%s\"", line, *text ? "..." : "");
}

static void say_last_text(account_t *account)
{
    const observation_t *seen = account->seen;
    node_t *node = seen->run->scenario->nodes->node;
    bool has_any = false;
    for (const watched_text_t *text = seen->texts; text < seen->texts + seen->text_count; text++) {
        const char *line = text->last_line;
        int64_t time_ns = text->last_ns;
        // A prompt may lack its end of line.
        const serial_lines_t *port = &node->serial[0];
        if (text->signal == port->signal && port->length > 0 &&
            (!*line || port->latest_ns < observation_now_ns(seen) - SLOT_NS)) {
            line = node_unfinished_line(node);
            time_ns = port->latest_ns;
        }
        if (*line && text->is_screen) {
            say(account, "Its display last showed %s.", quote(account->arena, line));
        } else if (*line) {
            say(account, "It last printed %s, at %.1f s.", quote(account->arena, line),
                s_from_ns(time_ns));
        }
        has_any |= *line != '\0';
    }
    if (!has_any) {
        say(account, "It printed nothing in %.2g s.", s_from_ns(observation_now_ns(seen)));
    }
}

static bool is_recent(const account_t *account, const usage_t *usage)
{
    return usage->count > 0 && usage->last_ns >= account->lately_ns;
}

static bool is_sensing(const account_t *account)
{
    bool is_any = false;
    for (int i = 0; i < MCU_MAX_PINS; i++) {
        is_any |= is_recent(account, &account->seen->inputs[INPUT_ANALOG][i]) ||
                  is_recent(account, &account->seen->inputs[INPUT_TWI][i]);
    }
    return is_any;
}

// Returns whether it is stuck.
static bool say_place(account_t *account, const whereabouts_t *whereabouts, double slept_share)
{
    const observation_t *seen = account->seen;
    haunt_t haunt =
        whereabouts_haunt(account->arena, whereabouts, seen->run->scenario->nodes->image);
    const char *in = haunt.words ? arena_printf(account->arena, " in %s", haunt.words) : "";
    bool is_busy = is_sensing(account);
    if (seen->start_count > 2) {
        say(account, "It keeps starting again: %u times in %.0f s.", seen->start_count - 1,
            s_from_ns(observation_now_ns(seen)));
    } else if (haunt.has_returned && !is_busy) {
        say(account, "It has ended: main() returned, or exit() was called.");
    } else if (whereabouts->halted_count * 10 >= whereabouts->count * 9 && !is_busy) {
        say(account, "It has halted in an empty loop%s.", in);
    } else if (slept_share == 1 && !is_busy) {
        say(account, "It sleeps%s, and nothing wakes it.", in);
    } else if (haunt.is_in_setup) {
        say(account, "It does not reach loop(), and is stuck%s.", in);
    } else {
        if (haunt.is_users && haunt.share > 0.5) {
            say(account, "It spends most of its time%s.", in);
        }
        return !is_busy;
    }
    return true;
}

static const char *input_words(const account_t *account, input_kind_t kind, int index)
{
    arena_t *arena = account->arena;
    const observation_t *seen = account->seen;
    const watched_pin_t *pin = &seen->pins[index];
    const usage_t *usage = &seen->inputs[kind][index];
    if (!is_recent(account, usage) || kind == INPUT_SPI) {
        return NULL;
    }
    if (kind == INPUT_TWI) {
        return arena_printf(arena, "reads the part at 0x%02X", index);
    }
    const net_t *net = mcu_net(seen->mcu, index);
    const net_driver_t *driver = net_strongest(net);
    if (kind == INPUT_ANALOG) {
        double rate_hz = usage_rate_hz(usage, usage->count, observation_now_ns(seen));
        return arena_printf(arena, "samples %s %.*f times a second%s", pin->analog_name,
                            rate_hz < 3, rate_hz, driver ? "" : ", with nothing on it");
    }
    const char *level = net_is_high(net) ? ", which stays high" : ", which stays low";
    return arena_printf(arena, "%s %s%s", pin->read_count ? "reads" : "waits for an interrupt from",
                        pin->name, pin->is_taken || pin->has_action ? "" : level);
}

static void say_inputs(account_t *account)
{
    const char *list = NULL;
    size_t count = 0;
    int64_t last_ns = 0;
    for (int kind = 0; kind < INPUT_KIND_COUNT; kind++) {
        for (int i = 0; i < MCU_MAX_PINS && count < MAX_LISTED; i++) {
            last_ns = later_ns(last_ns, account->seen->inputs[kind][i].last_ns);
            const char *words = input_words(account, (input_kind_t)kind, i);
            if (words) {
                list = count++ ? arena_printf(account->arena, "%s; it %s", list, words) : words;
            }
        }
    }
    if (list) {
        say(account, "It %s.", list);
    } else if (last_ns > 0 && last_ns < account->lately_ns) {
        say(account, "It last read an input at %.1f s.", s_from_ns(last_ns));
    } else if (last_ns == 0 && mcu_twi_buses(account->seen->mcu)) { // or else reads do not show
        say(account, "It has read no sensor.");
    }
}

static bool say_missing_twi_parts(account_t *account)
{
    const observation_t *seen = account->seen;
    twi_miss_t misses[2];
    size_t count = twi_misses(seen, misses, COUNT_OF(misses));
    for (size_t i = 0; i < count; i++) {
        say(account,
            "It calls the TWI address 0x%02X, and no part of the bench answers; " OWN_PARTS ".",
            misses[i].place.address);
    }
    for (unsigned address = 0; address < TWI_ADDRESS_COUNT; address++) {
        if (is_recent(account, &seen->stand_in_reads[address])) {
            say(account,
                "It reads a part at 0x%02X that the rig lacks, and gets zeros; " OWN_PARTS ".",
                address);
            count++;
        }
    }
    return count > 0;
}

// It is low at the clock's first edges, and was high before them.
static const watched_pin_t *select_line(const observation_t *seen, const watched_pin_t *clock)
{
    FOR_EACH_PIN(pin, seen)
    {
        bool selects = !pin->is_taken && !pin->use.is_overridden && pin->edge_count >= 4;
        for (size_t i = FEWEST_SPI_EDGES / 4; selects && i < FEWEST_SPI_EDGES; i++) {
            selects = pin_drive_before(pin, clock->edges[i].order) == PAD_DRIVES_LOW;
        }
        if (selects) {
            return pin;
        }
    }
    return NULL;
}

static bool say_missing_spi_part(account_t *account)
{
    const observation_t *seen = account->seen;
    const spi_bus_t *bus = mcu_spi_bus(seen->mcu);
    if (!bus || !bus->stray_ns) {
        return false;
    }
    const watched_pin_t *clock = &seen->pins[mcu_spi_pins(seen->mcu).sck];
    const watched_pin_t *select =
        clock->edge_count >= FEWEST_SPI_EDGES ? select_line(seen, clock) : NULL;
    say(account, "It talks to a chip on the SPI%s%s%s that the rig lacks; " OWN_PARTS ".",
        select ? ", selected by " : "", select ? select->name : "", select ? "," : "");
    return true;
}

// Those of a part, such as of a FIFO that has filled up, and of the chip itself.
static void say_first_warnings(account_t *account)
{
    static const char *const said[] = {"nobody answers", "the SPI sends", "nothing is connected"};
    const warnings_t *warnings = &account->seen->run->scenario->warnings;
    for (size_t i = 0, told = 0; i < warnings->count && told < 3; i++) {
        bool is_news = strncmp(warnings->messages[i], "at ", 3) == 0;
        for (size_t j = 0; j < COUNT_OF(said); j++) {
            is_news &= !strstr(warnings->messages[i], said[j]);
        }
        if (is_news) {
            say(account, "A%s.", warnings->messages[i] + 1);
            told++;
        }
    }
}

const char *wiring_explain(arena_t *arena, const scenario_request_t *request, const json_t *bench,
                           bool *has_crashed, problem_t *problem)
{
    observation_t *seen = observation_open(request, bench, problem);
    if (!seen) {
        return NULL;
    }
    account_t account = {seen->arena, seen, .lately_ns = WATCH_NS - LATELY_NS};
    observation_until(seen, account.lately_ns);
    mcu_activity_t before = mcu_activity(seen->mcu);
    whereabouts_t whereabouts = {0};
    for (int64_t i = 1;
         i <= MAX_LOOKS && observation_until(seen, account.lately_ns + i * LOOK_EVERY_NS); i++) {
        whereabouts_look(&whereabouts, seen);
    }
    observation_until(seen, WATCH_NS);
    mcu_activity_t after = mcu_activity(seen->mcu);
    say_last_text(&account);
    *has_crashed = observation_has_crashed(seen);
    if (*has_crashed) {
        const char *crash = seen->run->outcome->problem.message;
        say(&account, "%c%s.", *crash == 't' ? 'T' : *crash, crash + 1);
    } else {
        bool is_stuck = say_place(&account, &whereabouts,
                                  (double)(after.slept_cycles - before.slept_cycles) /
                                      (double)(after.cycles - before.cycles));
        say_inputs(&account);
        bool lacks_part = say_missing_twi_parts(&account);
        lacks_part |= say_missing_spi_part(&account);
        if (is_stuck && !lacks_part && whereabouts.halted_count == 0 &&
            mcu_is_receiving(seen->mcu, 0) && progress_has_prompt(seen)) {
            say(&account,
                "It may wait for an answer on the serial port, which a \"send\" action can give.");
        }
        say_first_warnings(&account);
    }
    const char *text = arena_printf(arena, "%s", account.text.message);
    observation_close(seen);
    return text;
}
