// Register maps and plug-ins.
#include <stdlib.h>

#include "tests/parts/spi.h"
#include "tests/parts/wire.h"

SCRATCH_SUITE(own_parts);

#define EXAMPLE(name) SOURCE("examples/own-parts/" name)

#define MAPPED(map) "'s': {'type': 'registers', 'noise_scale': 0, 'map': " map
// The script's SCL is too fast for the real one.
#define MLX                                                                                        \
    MAPPED("{'extends': 'mlx90614', 'twi': {'max_clock_hz': 4e5}}")                                \
    ", 'object_c': 28.01, 'ambient_c': -100}"
#define MCP(more) MAPPED("'mcp9808'") ", 'int_pin': 'D2', 'temperature_c': " more "}"
#define MPU MAPPED("'mpu6050'") ", 'int_pin': 'D2', 'x_g': 0.5, 'y_g': -1, 'z_g': 3, 'x_dps': 10}"
#define OWN(keys) MAPPED("{'twi': {'addresses': ['0x57']}, " keys "}") "}"
#define RISING "{'start': 0, 'changes': [{'from_s': 0, 'to_s': 1, 'to': 100}]}"

// Runs the script of wire.h, which may draw one warning.
static const char *play(const char *part, const char *script, const char *warning)
{
    write_json(
        "s.json",
        TEXT(
            "{'firmware': '%s', 'duration_s': 0.8, 'board': {'extends': 'uno', 'pins': {'D2': 3.3},"
            "'parts': {%s}}, 'actions': [{'action': 'send', 'at_s': 0.02, 'text': '%s\\n'}]}",
            SOURCE("tests/parts/wire_script/wire_script.ino"), part, script));
    result_t result = shell(WITH_CACHE "vitalrig run s.json --serial -");
    cr_assert_eq(result.status, 0, "%s", result.err);
    cr_assert_eq(count_occurrences(result.err, "warning"), warning != NULL, "%s: %s", script,
                 result.err);
    assert_contains(result.err, warning ? warning : "");
    return result.out;
}

Test(own_parts, maps_answer_on_the_twi_as_their_data_sheets_say)
{
    // The part, the script, what it prints, and any warning.
    static const char *const cases[][4] = {
        // The codes and PECs of the first two are those in the data sheet's figures.
        {MLX, "a5A r0702 d260 r0704 r0602", "0000 D23A30FF E42D "},
        {MLX, "a5A w2207C848 r2202", "07C8 ", "EN_PWM is set, but the map has no PWM"},
        {MLX, "a5A w24000000 r2402", "nack FFFF ", "takes 2 bytes and the right PEC"},
        {MLX, "a5A w240000 r2402", "FFFF ", "takes 2 bytes and the right PEC"},
        {MLX, "a5A d260 w07 m02", "FFFF ", "a repeated start"},
        {MPU, "a5A w07 d600", "nack ",
         "0x5A, that of a part of type registers with the map mlx90614"},
        {MAPPED("'mlx90614'") "}", "a5A r2402", "FFFF ", "takes 100 kHz at most"},
        // With limits of 0, two flags are set above freezing. It keeps its pointer.
        {MCP("25.07"), "a18 r0502 d260 r0502 m04 r0602 r0702 r0801",
         "0000 C191 C191C191 0054 0400 03 "},
        {MCP("-0.3"), "a18 d260 r0502 w0800 d35 r0502", "3FFB 3FF8 "},
        {MCP("25"), "a18 w0800 w0201A0 w04FFFF w0401B0 w010008 d35 r0502 i w020180 d35 r0502 i",
         "0190 1 4190 0 "},
        {MCP("25, 'address': '0x1C'"), "a1C w0800 w010120 d100 r0502 r0102", "0000 0100 "},
        {MCP("25"), "a18 w0102 r0102", "0000 ", "takes 2 bytes"},
        // It sleeps at first, clips at its range, and has a reset that clears itself.
        {MPU, "a68 r7501 r3B02 w6B01 d2 r3B06 w1C08 w1B18 d2 r3B06 r4302 w6B80 r6B01 r1C01 r3B02",
         "68 0000 2000C0007FFF 1000E0006000 00A4 40 00 0000 "},
        {MPU, "a68 w1A01 w1931 w37A0 w3801 w6B00 i d55 i r3A01 i r3A01", "1 0 01 1 00 "},
        {MPU, "a68 w1A01 w1931 w37B0 w3801 w6B00 d55 i r3B01 i", "0 20 1 "},
        {MPU, "a68 w7500 w1AFF w6807 r7501 r1A01 r6801 r7601", "68 3F 00 00 ", "no register 0x76"},
        {OWN("'byte_order': 'little', 'registers': {'A': {'address': 1, 'bytes': 3, 'writable': "
             "true},"
             "'B': {'address': 5, 'bytes': 4, 'reset': '0x80000001'}}"),
         "w01112233 w0244 r0108", "1144330001000080 "},
        {MAPPED(
             "{'twi': {'addresses': [87], 'address_bytes': 2}, 'bytes_per_address': 2, 'registers':"
             "{'A': {'address': '0x3001', 'count': 2, 'writable': '0x0FFF'}}}") "}",
         "w300112345678 w3002 m02", "0678 "},
        {MAPPED("{'twi': {'addresses': [87], 'increment_bit': 7}, 'registers':"
                "{'A': {'address': 1, 'bytes': 2, 'reset': 258}}}") "}",
         "r0102 r8102", "0101 0102 "},
        {OWN("'sampling': {'period_s': 0.05, 'asleep': true}, 'registers': {"
             "'GO': {'address': 0, 'writable': 1, 'bits': 0, 'does': 'start'},"
             "'T': {'address': 1, 'input': 'environment.air_temperature_c', 'offset': -10}}"),
         "d60 r0002 w0001 r0002 d60 r0002", "0000 0100 001E "},
        {MAPPED("{'extends': 'mpu6050', 'registers': {'WHO_AM_I': {'reset': '0x70'}}}") "}",
         "a68 r7501", "70 "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_expect_str_eq(play(cases[i][0], cases[i][1], cases[i][3]), cases[i][2]);
    }
}

Test(own_parts, no_sample_tears_a_read_and_noise_has_its_size)
{
    const char *printed =
        play("'s': {'type': 'registers', 'x': " RISING ", 'map': {'twi': {'addresses': [87]},"
             "'sampling': {'period_s': 1e-5}, 'pin': {'on': 0, 'active_low': 1}, 'inputs': {'x': "
             "{}}, 'registers': {"
             "'A': {'address': 0, 'bytes': 2, 'input': 'x', 'scale': 0.001},"
             "'B': {'address': 2, 'bytes': 2, 'input': 'x', 'scale': 0.001}}}, 'int_pin': 'D2'}",
             "r0004 r0004", NULL);
    cr_assert(strncmp(printed, printed + 4, 4) == 0 && strncmp(printed, printed + 9, 4) < 0, "%s",
              printed);

    const char *script = "a68 w6B00";
    for (int i = 0; i < 100; i++) {
        script = TEXT("%s r3B02", script);
    }
    char *rest =
        (char *)play("'s': {'type': 'registers', 'map': 'mpu6050', 'x_g': 1}", script, NULL);
    double sum = 0;
    for (int i = 0; i < 100; i++) {
        sum += pow((double)strtol(rest, &rest, 16) / 16384 - 1, 2);
    }
    assert_near(sqrt(sum / 100), 400e-6 * sqrt(260), 0.0015);
}

Test(own_parts, what_firmware_writes_is_a_signal_and_an_eeprom_outlasts_a_cut)
{
    const char *part = "'s': {'type': 'registers', 'select_pin': 'PC2', 'map': {'spi': {'modes': "
                       "[3, 0], 'write_bit': 0},"
                       "'current_ma': {'by': 'ON', 'values': [1, 7]}, 'registers': {"
                       "'LED': {'address': 1, 'writable': true, 'bits': '6:0', 'signed': true, "
                       "'scale': 0.5, 'fields': {'ON': 7}},"
                       "'TRIM': {'address': 2, 'writable': true, 'eeprom': true}}}}";
    const char *checks = "'expect': [{'check': 'range', 'signal': 's.LED', 'min': -9},"
                         "{'check': 'count', 'signal': 's.ON', 'min': 1, 'max': 1},"
                         "{'check': 'range', 'signal': 'power.s.current_ma', 'max': 9}],";
    scenario_t *scenario = SPI_LOAD("t04 t04 b03fe55 t04 t04 B020000 t04", .part = part,
                                    .cut_s = 0.1, .later = "t04 t04 B020000");
    cr_assert_str_eq(spi_run(scenario, NULL), "00fe55 000055 ");
    const outcome_t *outcome = run(SPI_JSON("t04 t04 b03fe55", .part = part, .more = checks));
    cr_assert_eq(outcome->status, STATUS_PASSED);
    cr_assert_eq(figure(&outcome->verdicts[0], "min"), -1);
    assert_near(figure(&outcome->verdicts[2], "max"), 7, 1e-9);
}

#define ADXL345                                                                                    \
    "'s': {'type': 'registers', 'select_pin': 'PC2', 'x_g': -0.5, 'y_g': 3, 'map': '" EXAMPLE(     \
        "adxl345.json") "'}"

Test(own_parts, a_map_answers_on_the_spi_and_on_pins_moved_by_hand)
{
    const char *script = "t04 t04 B800000 t04 t04 b2d08 t04 d11 t04 Bf200000000 t04";
    cr_assert_str_eq(SPI_PLAY(NULL, script, .part = ADXL345), "00e5e5 0080ffff01 ");
    cr_assert_str_eq(SPI_PLAY(NULL, TEXT("k0c %s", script), .part = ADXL345), "00e5e5 0080ffff01 ");
    SPI_PLAY("is in mode 0, but the real part needs mode 3", "k52 b8000", .part = ADXL345);
}

Test(own_parts, a_dead_sensor_holds_the_inputs_that_a_map_chose)
{
    play(MAPPED("'mcp9808'") "}", "a18 d600 r0502", NULL);
    const char *command =
        WITH_CACHE "vitalrig run s.json --serial - --set 'subject.skin_temperature_c="
                   "{\"start\": 16, \"changes\": [{\"from_s\": 0.1, \"to_s\": 0.2, \"to\": 32}]}'";
    cr_assert_str_eq(shell(command).out, "C200 ");
    cr_assert_str_eq(shell(TEXT("%s --set board.dead_sensor=true", command)).out, "C100 ");
}

#define TWI "'twi': {'addresses': [8]}, "
#define REGISTER(keys) TWI "'registers': {'R': {'address': 0, " keys "}}"

Test(own_parts, a_bad_map_is_refused_with_its_place_and_cause)
{
    static const char *const cases[][2] = {
        {"'registers': {}", "needs \"twi\", \"spi\" or both"},
        {"'twi': {'addresses': ['0xB4']}, 'registers': {}",
         "twi.addresses[0]: 180 is out of range"},
        {"'twi': {'addresses': []}, 'registers': {}", "twi.addresses: expected addresses"},
        {"'spi': {'modes': [0]}, 'registers': {}", "spi: needs either"},
        {"'extends': 'm.json'", "a loop of \"extends\""},
        {"'extends': 'mlx90641'", "did you mean \"mlx90614\""},
        {TWI "'registers': {'R': {'address': '1Fh'}}", "R.address: expected a whole number"},
        {TWI "'registers': {'R': {'address': 255, 'bytes': 2}}", "reaches past 0xFF"},
        {TWI "'registers': {'R': {'address': 0, 'bytes': 2}, 'S': {'address': 1}}",
         "S.address: it overlaps R"},
        {REGISTER("'fields': {'A': '3:2', 'B': 2}"), "B: its bits overlap those of A"},
        {TWI "'registers': {'a.b': {'address': 0}}", "letters, digits and _"},
        {REGISTER("'rest': 1"), "R.rest: unknown key; did you mean \"reset\""},
        {REGISTER("'reset': '0x100'"), "R.reset: 256 is out of range"},
        {REGISTER("'bits': '8:0'"), "R.bits: the register has only the bits 7:0"},
        {REGISTER("'fields': {'F': '0:3'}"), "F: expected a bit's number"},
        {REGISTER("'fields': {'R': 1}"), "has this name too"},
        {REGISTER("'count': 2, 'input': 'x'"), "a run of registers has no fields"},
        {REGISTER("'scale': 'RANGE'"), "R.scale: the map has no field \"RANGE\""},
        {REGISTER("'fields': {'F': 0}, 'scale': {'by': 'F', 'values': [1]}"),
         "1 values, but F has 2 codes"},
        {REGISTER("'fields': {'F': 0}, 'scale': {'by': 'F', 'values': [1, 0]}"), "must never be 0"},
        {REGISTER("'does': 'reset'"), "not \"writable\""},
        {REGISTER("'min': 0"), "needs an \"input\""},
        {REGISTER("'compares': 'R = R'"), "expected two fields"},
        {REGISTER("'input': 'subject.skin_temp'"), "unknown signal"},
        {REGISTER("'input': 'y'") ", 'inputs': {'x': {}}", "no input \"y\""},
        {REGISTER("'reset': 0") ", 'inputs': {'x': {}}", "no field has this"},
        {REGISTER("'reset': 0") ", 'tables': {'t': 'u', 'u': 't'}", "tables.t: depends on itself"},
        {REGISTER("'reset': 0") ", 'sampling': {'period_s': 0}", "period_s: 0 is out of range"},
    };
    const char *scenario =
        "{" IDLE "'duration_s': 1, 'board': {'extends': 'uno', 'parts': {'s': {%s}}}}";
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_json("m.json", TEXT("{\n\n%s}", cases[i][0]));
        const char *message = refusal(TEXT(scenario, "'type': 'registers', 'map': 'm.json'"));
        assert_contains(message, i == 0 ? "m.json:1: " : "m.json:3: ");
        assert_contains(message, cases[i][1]);
    }
    static const char *const parts[][2] = {
        {"'type': 'MPU6050'", "give \"type\": \"registers\", \"map\": \"mpu6050\""},
        {"'type': 'registers'", "\"map\" is missing"},
        {"'type': 'registers', 'map': 'mpu6050', 'address': 5", "Allowed: 0x68, 0x69"},
        {"'type': 'registers', 'map': 'mpu6050', 'xg': 5", "did you mean \"x_g\""},
        {"'type': 'registers', 'map': 'mpu6050', 'select_pin': 'D9'", "has no \"spi\""},
        {"'type': 'registers', 'map': 'mlx90614', 'int_pin': 'D9'", "has no \"pin\""},
    };
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        assert_contains(refusal(TEXT(scenario, parts[i][0])), parts[i][1]);
    }
    cr_assert_eq(shell("vitalrig check m.json").status, 2);
    assert_contains(shell("vitalrig run " EXAMPLE("adxl345.json")).err,
                    "is a register map, not a scenario");
}

// ---- Plug-ins

// It publishes `level` times GAIN, which is in a header.
static void write_plugin(const char *start, const char *ending)
{
    write_text(
        "my $part#.c",
        TEXT("#include <vitalrig_part.h>\n"
             "#include \"a gain$#.h\"\n"
             "typedef struct { double level; int count; } settings_t;\n"
             "static void start(part_t *part, int64_t now) { const settings_t *own = "
             "part_settings(part);\n"
             "    %s; part_publish(part, 0, now, GAIN * own->level); }\n"
             "static const field_t fields[] = {{FIELD(settings_t, level, NUMBER), .max = 9},\n"
             "#ifdef WRONG\n{FIELD(settings_t, count, INTEGER)},\n#endif\n{0}};\n"
             "static const part_type_t type = {.fields = fields, .settings_size = "
             "sizeof(settings_t),\n"
             "    .outputs = (const signal_t[]){{\"out\"}, {0}}, .start = start};\n%s\n",
             start, ending));
}

#define ENDING "VITALRIG_PLUGIN(1, type);"
#define RUN "vitalrig run s.json --allow-plugins"

static void write_plugin_scenario(void)
{
    write_text("a gain$#.h", "#define GAIN 2\n");
    write_plugin("", ENDING);
    write_json(
        "s.json",
        "{" IDLE "'duration_s': 0.01, 'board': {'extends': 'uno', 'parts': {'p':"
        "{'type': 'plugin', 'file': 'my $part#.c', 'level': 3}}},"
        "'expect': [{'check': 'range', 'signal': 'p.out', 'from_s': 0.001, 'min': 6, 'max': 6}]}");
}

Test(own_parts, no_command_compiles_a_plugin_without_leave)
{
    write_plugin_scenario();
    static const char *const commands[] = {
        "run",
        "check",
        "test",
        "list",
        "view --screenshot p.png",
        "sweep --vary seed=1,2 --out r.csv",
        "tune --vary board.parts.p.level=1:5",
    };
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        result_t result = shell(TEXT("vitalrig %s s.json 2>&1", commands[i]));
        cr_assert_eq(result.status, 2, "%s", commands[i]);
        assert_contains(result.out, "give --allow-plugins");
    }
    cr_assert_neq(shell("test -e $XDG_CACHE_HOME/vitalrig/plugins").status, 0);
}

Test(own_parts, a_plugin_is_built_once_and_again_after_any_change)
{
    write_plugin_scenario();
    result_t result = shell("vitalrig test s.json --seeds 4 --jobs 4 --allow-plugins");
    cr_assert_eq(result.status, 0, "%s%s", result.out, result.err);
    cr_assert_eq(
        shell("v=$(command -v vitalrig); PATH=/nowhere; $v run s.json --allow-plugins").status, 0);
    assert_contains(shell(RUN " --set board.parts.p.level=10").err, "10 is out of range");
    assert_contains(shell(RUN " --set board.parts.p.levl=1").err, "did you mean \"level\"");
    assert_contains(shell(RUN " --log 'a gain$#.h'").err, "write over");

    const char *shard = "vitalrig sweep s.json --allow-plugins --vary seed=1,2 --shard";
    cr_assert_eq(shell(TEXT("%s 1/2 --out 1.csv", shard)).status, 0);
    write_text("a gain$#.h", "#define GAIN 3\n");
    cr_assert_eq(shell(RUN).status, 1);
    shell(TEXT("%s 2/2 --out 2.csv", shard));
    result = shell("vitalrig merge 1.csv 2.csv --out all.csv");
    cr_assert_eq(result.status, 2);
    assert_contains(result.err, "another sweep");
}

Test(own_parts, a_bad_plugin_is_named_with_its_cause)
{
    static const char *const cases[][3] = {
        {"own->levle", ENDING, "my $part#.c:5:"},
        {"void missing(void); missing()", ENDING, "missing"},
        {"", "", "must end with VITALRIG_PLUGIN"},
        {"", "VITALRIG_PLUGIN(2, type);", "for version 2 of vitalrig_part.h, but this rig has 1"},
        {"", "const plugin_entry_t vitalrig_plugin = {1, 0, &type};", "of another vitalrig"},
        {"\n#define WRONG\n", ENDING, "its field \"count\" has another C type"},
        {"*(volatile int *)8 = 0", ENDING, "the likely cause is the plug-in my $part#.c"},
    };
    write_plugin_scenario();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_plugin(cases[i][0], cases[i][1]);
        result_t result = shell(RUN);
        cr_assert_eq(result.status, 2, "%s", result.err);
        assert_contains(result.err, cases[i][2]);
    }
}

// The data sheet's table 2, without the ADC's resets: 500 Hz, and each LED lit for a quarter.
static const char *afe4490_timing(void)
{
    static const unsigned counts[] = {6050, 7998, 6000, 7999, 50,   1998, 2050, 3998, 2000, 3999,
                                      4050, 5998, 4,    1999, 2004, 3999, 4004, 5999, 6004, 7999};
    const char *words = "b1d001f3f b1e000100";
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        words = TEXT("%s b%02zx%06x", words, i + 1, counts[i]);
    }
    return words;
}

Test(own_parts, the_afe4490_gives_the_codes_of_its_equation)
{
    // Codes are 1.2 V over 2^21. LED1 has 37.5 mA, LED2 18.75 mA, and the room gives 0.1 uA.
    static const struct {
        const char *words, *address;
        double volts;
        const char *warning;
    } cases[] = {
        {"b21000001", "2c", .volts = 2 * 250e3 * 0.85e-6},
        {"b21000001", "2b", .volts = 2 * 250e3 * 0.1e-6},
        {"b21000002 b20008001", "2e", .volts = 2 * 100e3 * 0.75e-6},
        {"b21000002 b20008001", "2f", .volts = 2 * 250e3 * 0.75e-6},
        {"b21014402", "2a", .volts = 2 * (0.85e-6 - 1e-6) * 400e3},
        {"b21000006", "2a", .volts = 1.2},
        {"b23020000 b22014020", "2f", .volts = 2 * 500e3 * 0.25e-6},
        {"b23000004", "2c", .volts = 2 * 500e3 * 0.1e-6},
        {"b09000bd0", "2f", .volts = 2 * 500e3 * 0.375e-6},
        {"b00000008", "2c", 0, "the timer does not run"},
    };
    const char *part = "'afe': {'type': 'plugin', 'file': '" EXAMPLE(
        "afe4490.c") "', 'select_pin': 'PC2',"
                     "'led1': 0.01, 'led2': 0.02, 'ambient_lux': 1000, 'noise_a': 0}";
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_json("s.json",
                   SPI_JSON(TEXT("%s b22004020 %s b00000001", afe4490_timing(), cases[i].words),
                            .later = TEXT("B%s000000", cases[i].address), .part = part));
        result_t result = shell(WITH_CACHE RUN " --serial -");
        cr_assert_eq(count_occurrences(result.err, "warning"), cases[i].warning != NULL, "%s",
                     result.err);
        assert_contains(result.err, cases[i].warning ? cases[i].warning : "PASS");
        long code = strtol(result.out, NULL, 16) & 0x3FFFFF;
        assert_near((double)(code - (code & 0x200000) * 2) * 1.2 / 0x200000, cases[i].volts, 2e-6);
    }
}

Test(own_parts, the_example_holds_and_needs_a_pulse)
{
    const char *command = WITH_CACHE "vitalrig test " EXAMPLE("oximeter.json") " --allow-plugins";
    cr_assert_eq(shell(TEXT("%s --fail-on-warning", command)).status, 0);
    cr_assert_eq(shell(TEXT("%s --dead-sensor", command)).status, 0);
}
