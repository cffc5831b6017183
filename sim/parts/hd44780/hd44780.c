// A character display whose HD44780 is wired to the chip's pins.
// Left out: the contrast and the backlight. A pin that the firmware does not drive counts as low.
#include "sim/parts/hd44780/module.h"

#define DATA_LINES 8
#define LOW_HALF 0x0F

typedef struct {
    hd44780_module_t module;
    int rs, rw, e;
    int data[DATA_LINES];
} display_t;

#define DATA_FIELD(bit)                                                                            \
    .name = "d" #bit, .offset = offsetof(display_t, data[bit]), .kind = FIELD_PIN

static const field_t fields[] = {
    {FIELD(display_t, rs, PIN), .required = true, .help = "register select"},
    {FIELD(display_t, rw, PIN), .help = "read or write; without it, tied to write"},
    {FIELD(display_t, e, PIN), .required = true, .help = "enable"},
    {DATA_FIELD(0), .help = "data, on an 8-bit bus only"},
    {DATA_FIELD(1), .help = "data, on an 8-bit bus only"},
    {DATA_FIELD(2), .help = "data, on an 8-bit bus only"},
    {DATA_FIELD(3), .help = "data, on an 8-bit bus only"},
    {DATA_FIELD(4), .required = true, .help = "data"},
    {DATA_FIELD(5), .required = true, .help = "data"},
    {DATA_FIELD(6), .required = true, .help = "data"},
    {DATA_FIELD(7), .required = true, .help = "data"},
    HD44780_MODULE_FIELDS,
    {0},
};

// The picture shows what these pins do, so plots need not.
static void mark_as_probed(const part_t *part, const int *pins, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (pins[i] != MCU_NO_PIN) {
            timeline_hide(part->timeline, node_pin_signal(part->node, pins[i]), FROM_PLOTS);
        }
    }
}

static bool attach(part_t *part, problem_t *problem)
{
    const display_t *display = part->self;
    unsigned wired = 0;
    for (int bit = 0; bit < DATA_LINES; bit++) {
        wired |= (unsigned)(display->data[bit] != MCU_NO_PIN) << bit;
    }
    if ((wired & LOW_HALF) != 0 && (wired & LOW_HALF) != LOW_HALF) {
        return FAIL(problem, "give all of \"d0\" to \"d3\", or none for a 4-bit bus");
    }
    const int controls[] = {display->rs, display->rw, display->e};
    mark_as_probed(part, controls, COUNT_OF(controls));
    mark_as_probed(part, display->data, DATA_LINES);
    return hd44780_module_attach(part, problem);
}

static bool is_on_bus(const part_t *part, const change_t *change)
{
    const display_t *display = part->self;
    bool is_found = part_is_edge(part, display->rs, change) ||
                    part_is_edge(part, display->e, change) ||
                    (display->rw != MCU_NO_PIN && part_is_edge(part, display->rw, change));
    for (int bit = 0; bit < DATA_LINES && !is_found; bit++) {
        is_found =
            display->data[bit] != MCU_NO_PIN && part_is_edge(part, display->data[bit], change);
    }
    return is_found;
}

static hd44780_lines_t read_lines(const part_t *part)
{
    const display_t *display = part->self;
    hd44780_lines_t lines = {
        .rs = part_pin_is_high(part, display->rs),
        .rw = display->rw != MCU_NO_PIN && part_pin_is_high(part, display->rw),
        .e = part_pin_is_high(part, display->e),
    };
    for (int bit = 0; bit < DATA_LINES; bit++) {
        // The controller pulls open data lines up.
        int pin = display->data[bit];
        lines.data |= (uint8_t)((pin == MCU_NO_PIN || part_pin_is_high(part, pin)) << bit);
    }
    return lines;
}

static void drive_data(const part_t *part)
{
    const display_t *display = part->self;
    bool is_answering = hd44780_module_is_answering(&display->module);
    uint8_t answer = hd44780_module_answer(&display->module);
    for (int bit = 0; bit < DATA_LINES; bit++) {
        if (display->data[bit] != MCU_NO_PIN) {
            double voltage_v = answer >> bit & 1 ? node_vcc_v(part->node) : 0;
            part_answer_on_pin(part, display->data[bit], is_answering ? voltage_v : NAN);
        }
    }
}

static void hear_pins(part_t *part, const change_t *change)
{
    const display_t *display = part->self;
    if (!is_on_bus(part, change)) {
        return;
    }
    bool was_answering = hd44780_module_is_answering(&display->module);
    hd44780_module_set_lines(part, read_lines(part), change->time_ns);
    if (was_answering || hd44780_module_is_answering(&display->module)) {
        drive_data(part);
    }
}

static void change_power(part_t *part, bool is_powered, int64_t now_ns)
{
    hd44780_module_power(part, is_powered, now_ns);
    drive_data(part);
}

const part_type_t hd44780_part = {
    .name = "hd44780",
    .help = "a character display on a 4-bit or 8-bit bus",
    .fields = fields,
    .outputs = hd44780_outputs,
    .size = sizeof(display_t),
    .attach = attach,
    .wake = hd44780_module_publish,
    .changed = hear_pins,
    .powered = change_power,
};
