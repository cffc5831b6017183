#include "sim/discover/wiring/wiring.h"

#include "models/random.h"
#include "sim/sketch/sketch.h"
#include "tests/firmware/asker_ways.h"
#include "tests/support/support.h"

SCRATCH_SUITE(wiring);

static scenario_request_t request(void)
{
    return (scenario_request_t){.library = BUILD_DIR, .sketches = sketch_memo_create(test_arena())};
}

static const json_t *asker(gate_t gate, asked_part_t part)
{
    return bench_with(test_arena(), NULL,
                      "{\"firmware\": {\"file\": \"" TEST_IMAGE(
                          "asker.elf") "\", "
                                       "\"set\": {\"gate\": %d, \"part\": %d}}}",
                      gate, part);
}

static const wiring_t *wired(const json_t *bench)
{
    problem_t problem;
    scenario_request_t asked = request();
    const wiring_t *wiring = wiring_find(test_arena(), &asked, bench, &problem);
    cr_assert(wiring, "%s", problem.message);
    return wiring;
}

// What was attached, and then the inputs that are left for a sensor.
static const char *summary(const wiring_t *wiring)
{
    const char *text = "";
    for (size_t i = 0; i < wiring->attached_count; i++) {
        text = TEXT("%s%s; ", text, wiring->attached[i]);
    }
    for (size_t i = 0; i < wiring->analog_count; i++) {
        text = TEXT("%s%s", text, wiring->analog[i].pin);
    }
    for (size_t i = 0; i < wiring->digital_count; i++) {
        text = TEXT("%s %s", text, wiring->digital[i].pin);
    }
    for (size_t i = 0; i < wiring->switched_count; i++) {
        text = TEXT("%s, switches %s", text, wiring->switched[i].pin);
    }
    return text;
}

static const char *explained(const json_t *bench, bool *has_crashed)
{
    problem_t problem;
    scenario_request_t asked = request();
    const char *text = wiring_explain(test_arena(), &asked, bench, has_crashed, &problem);
    cr_assert(text, "%s", problem.message);
    return text;
}

Test(wiring, attaches_the_parts_that_the_firmware_talks_to)
{
    static const struct {
        asked_part_t part;
        const char *summary;
    } cases[] = {
        {PART_NONE, "A0"},
        {PART_MAX30102, "a MAX30102 at 0x57; "},
        {PART_MAX30102_INT, "a MAX30102 at 0x57 with INT on D9; "},
        {PART_MAX30100, "a MAX30100 at 0x57; A0"},
        {PART_SSD1306_32, "a 128x32 SSD1306 OLED at 0x3D; A0"},
        {PART_SH1106, "a 128x64 SH1106 OLED at 0x3C; A0"},
        {PART_OLED_BY_HAND, "a 128x64 SSD1306 OLED at 0x3C on D5 and D6; A0"},
        {PART_OLED_SPI, "a 128x64 SSD1306 OLED on the SPI with D/C on D9; A0"},
        {PART_OLED_SPI_BY_HAND, "a 128x64 SSD1306 OLED on D3 and D4 with D/C on D9; A0"},
        {PART_BACKPACK, "a 20x4 LCD at 0x3F; A0"},
        {PART_SOUGHT, "a 16x2 LCD at 0x27; A0"},
        {PART_SCAN, "A0"},
        {PART_MPU6050, "an MPU6050 at 0x68; A0"},
        {PART_CLOCK, "a blank stand-in for the unknown part at 0x68; A0"},
        {PART_UNKNOWN_TWI, ""},
        {PART_DHT11, "a DHT11 on D4; A0"},
        {PART_DHT22, "a DHT22 on D4; A0"},
        {PART_DS18B20, "a DS18B20 on D4; A0"},
        {PART_SOFT_SERIAL, "a serial line from D4 at 4800 baud; A0"},
        {PART_LEDS, "A0, switches D5, switches D6"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const wiring_t *wiring = wired(asker(GATE_NONE, cases[i].part));
        cr_expect_str_eq(summary(wiring), cases[i].summary, "%s", summary(wiring));
        cr_expect_eq(wiring->has_oximeter, strstr(cases[i].summary, "MAX") != NULL);
    }
}

Test(wiring, starts_a_firmware_that_waits)
{
    static const struct {
        gate_t gate;
        const char *summary;
    } cases[] = {
        {GATE_SLOW_START, "A0"},
        {GATE_SLEEP, ""},
        {GATE_ANY_KEY, "\"1\" sent to the serial port; A0"},
        {GATE_NAMED_KEY, "\"m\" sent to the serial port every 8 s; A0"},
        {GATE_TWO_KEYS, "\"c\" sent to the serial port; then \"g\"; A0"},
        {GATE_SILENT_KEY, "\"s\" sent to the serial port; A0"},
        {GATE_NUMBER, "\"100\" sent to the serial port; A0"},
        {GATE_LOW_BUTTON, "a button on D7, pressed once; A0 D7"},
        {GATE_HIGH_BUTTON, "a button on D7, pressed every 8 s; A0 D7"},
        {GATE_INTERRUPT, "a button on D3, pressed once; A0 D3"},
        {GATE_LEAD_OFF, "D10 held low; D11 held low; A0 D10 D11"},
        {GATE_RESET_BUTTON, "D7 held high; A0 D7"},
        {GATE_DIGITAL_SENSOR, "a button on D7, pressed every 6 s;  D8 D7"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *found = summary(wired(asker(cases[i].gate, PART_NONE)));
        cr_expect_str_eq(found, cases[i].summary, "%s", found);
    }
}

Test(wiring, finds_an_lcd_on_any_pins)
{
    static const char *const keys[] = {"rs", "e",  "rw", "d0", "d1", "d2",
                                       "d3", "d4", "d5", "d6", "d7"};
    for (unsigned seed = 0; seed < 9; seed++) {
        asked_part_t part = PART_LCD_4 + seed % 3;
        unsigned pins[COUNT_OF(keys)];
        for (unsigned i = 0; i < COUNT_OF(pins); i++) {
            size_t other = random_stream(seed, keys[i]) % (i + 1);
            pins[i] = other == i ? 0 : pins[other];
            pins[other] = 3 + i;
        }
        unsigned first_data = part == PART_LCD_8 ? 3 : 7;
        unsigned data = 0;
        for (unsigned i = first_data; i < COUNT_OF(pins); i++) {
            data |= pins[i] << 4 * (i - first_data);
        }
        const wiring_t *wiring =
            wired(bench_with(test_arena(), asker(GATE_NONE, part),
                             "{\"firmware\": {\"set\": {\"lcd_pins\": %u, \"lcd_data_pins\": %u}}}",
                             pins[0] | pins[1] << 4 | pins[2] << 8, data));
        const json_t *lcd =
            json_member(json_member(json_member(wiring->bench, "board"), "parts"), "lcd");
        for (unsigned i = 0; i < COUNT_OF(keys); i++) {
            bool is_used = i < 2 || i >= first_data || (i == 2 && part == PART_LCD_BUSY);
            const char *pin = json_member_text(lcd, keys[i]);
            cr_expect_str_eq(pin ? pin : "", is_used ? TEXT("D%u", pins[i]) : "", "seed %u, %s: %s",
                             seed, keys[i], summary(wiring));
        }
        cr_expect_str_eq(wiring->texts[wiring->text_count - 1].where, "the LCD");
    }
}

Test(wiring, only_adds_to_a_board_that_is_given)
{
    const wiring_t *wiring = wired(bench_with(test_arena(), asker(GATE_NONE, PART_MAX30100),
                                              "{\"board\": \"uno-digital-pulse\"}"));
    cr_assert_str_eq(summary(wiring), "a MAX30100 at 0x57; A0");
    cr_assert_str_eq(wiring->board, "the board uno-digital-pulse");
    problem_t problem;
    scenario_request_t asked = request();
    const run_t *opened = bench_open(test_arena(), &asked, wiring->bench, 1, &problem);
    const json_t *board = json_member(opened->scenario->document, "board");
    cr_assert_str_eq(json_member_text(json_member(board, "pins"), "D2"), "comparator");

    wiring = wired(
        bench_with(test_arena(), asker(GATE_NONE, PART_MAX30102), "{\"board\": \"uno-max30102\"}"));
    cr_assert(wiring->has_oximeter && wiring->attached_count == 0);
}

// It looks pins up as Arduino's core does, which would take far longer to build.
static const char program[] =
    "#include <avr/pgmspace.h>\n"
    "#include <util/delay.h>\n"
    "const struct { char ports[20], bits[20], timers[20]; } pins PROGMEM = {\n"
    "  {4, 4, 4, 4, 4, 4, 4, 4, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3},\n"
    "  {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 1, 2, 4, 8, 16, 32}};\n"
    "volatile char ram[1500];\n"
    "__attribute__((noinline)) void use(int pin) {\n"
    "  ram[0] = pgm_read_byte(pins.timers + pin);\n"
    "  ram[0] = pgm_read_byte(pins.bits + pin);\n"
    "  ram[0] = pgm_read_byte(pins.ports + pin);\n"
    "}\n"
    "int main(void) {\n"
    "  use(3);\n"
    "  %s\n"
    "  for (;; _delay_ms(20)) ADCSRA = 0xC7;\n"
    "}\n";

Test(wiring, moves_to_another_board_only_when_it_must)
{
    static const char *const cases[][2] = {
        {"for (int i = 0; i < 22; i++) use(i);", "an Uno"},
        {"use(23);", "a Mega, as it uses pin 23"},
        {"volatile char more[900]; more[0] = 0; use(more[0]);",
         "a Mega, as its stack overflows on an Uno"},
        {"static volatile char more[900]; more[0] = 0;", "a Mega, as it does not build for an Uno"},
        {"ADMUX = 0x47;", "a Nano, as it samples A6 or A7"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *place = strstr(program, "%s");
        write_text("main.c",
                   TEXT("%.*s%s%s", (int)(place - program), program, cases[i][0], place + 2));
        const json_t *bench =
            bench_with(test_arena(), NULL, "{\"firmware\": %s}",
                       bench_quote(test_arena(), path_absolute(test_arena(), "main.c")));
        const char *board = wired(bench)->board;
        cr_expect_str_eq(board, cases[i][1], "%s", board);
    }
}

Test(wiring, takes_the_chip_from_an_image)
{
    const json_t *bench =
        bench_with(test_arena(), NULL, "{\"firmware\": \"" TEST_IMAGE("usi.elf") "\"}");
    cr_assert_str_eq(wired(bench)->board, "an ATtiny85");
}

Test(wiring, says_where_a_firmware_is_stuck)
{
    static const struct {
        gate_t gate;
        asked_part_t part;
        const char *lines[2];
    } cases[] = {
        {GATE_HALT,
         PART_NONE,
         {"It last printed \"Giving up\", at 0.0 s.", "It has halted in an empty loop in "}},
        {GATE_ANY_KEY,
         PART_NONE,
         {"It last printed \"Hit a key:\"", "an answer on the serial port"}},
        {GATE_LOW_BUTTON,
         PART_NONE,
         {"It printed nothing in 20 s.", "It reads D7, which stays high."}},
        {GATE_INTERRUPT, PART_NONE, {"most of its time in ", "waits for an interrupt from D3"}},
        {GATE_SLEEP, PART_NONE, {"It sleeps in ", "nothing wakes it"}},
        {GATE_WATCHDOG, PART_NONE, {"It keeps starting again: 8 times", ""}},
        {GATE_RETURN, PART_NONE, {"main() returned", "It has read no sensor."}},
        {GATE_NONE, PART_NONE, {"It samples A0 40 times a second, with nothing on it.", ""}},
        {GATE_NONE, PART_UNKNOWN_TWI, {"TWI address 0x76", "docs/own-parts.md"}},
        {GATE_NONE, PART_UNKNOWN_SPI, {"a chip on the SPI, selected by D10,", "docs/own-parts.md"}},
    };
    bool has_crashed = false;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *text = explained(
            bench_with(test_arena(), asker(cases[i].gate, cases[i].part), "{\"board\": \"uno\"}"),
            &has_crashed);
        cr_expect(strstr(text, cases[i].lines[0]) && strstr(text, cases[i].lines[1]), "%s", text);
        cr_expect(!has_crashed);
    }
    const json_t *overflowing =
        bench_with(test_arena(), NULL,
                   "{\"board\": \"uno\", \"firmware\": \"" TEST_IMAGE("stack_overflow.elf") "\"}");
    assert_contains(explained(overflowing, &has_crashed), "its stack ran into the data");
    cr_assert(has_crashed);
}
