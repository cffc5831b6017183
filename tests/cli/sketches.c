#include <sys/stat.h>

#include "tests/support/support.h"

SCRATCH_SUITE(sketches);

static void write_scenario(const char *board, const char *firmware)
{
    write_json("s.json", TEXT("{'board': %s, 'firmware': %s, 'duration_s': 0.3}", board, firmware));
}

Test(sketches, a_sketch_is_built_with_its_libraries_once_and_again_when_one_changes)
{
    cr_assert_eq(shell("mkdir -p 'my $(dir)/greet' vendor/Words").status, 0);
    write_text("vendor/Words/Words.h", "#define WORD \"one\"\n");
    write_text("my $(dir)/greet/tab.ino", "void greet() { Serial.print(WORD); }\n");
    write_text("my $(dir)/greet/greet.ino",
               "#include <Words.h>\nvolatile float scale = 1;\n"
               "void setup() { Serial.begin(9600); greet(); Serial.print(scale); }\n"
               "void loop() {}\n");
    write_scenario(
        "'uno'",
        "{'file': 'my $(dir)/greet/greet.ino', 'libraries': ['vendor'], 'set': {'scale': 2}}");
    result_t result = shell("vitalrig run s.json --serial -");
    cr_assert_str_eq(result.out, "one2.00", "%s", result.err);
    cr_assert_eq(count_occurrences(result.err, "warning"), 0, "%s", result.err);
    cr_assert_str_eq(
        shell("touch mark; vitalrig run s.json --serial -; find $XDG_CACHE_HOME -newer mark").out,
        "one2.00");

    write_text("vendor/Words/Words.h", "#define WORD \"two\"\n");
    cr_assert_str_eq(shell("vitalrig run s.json --serial -").out, "two2.00");
    cr_assert_str_eq(shell("find $XDG_CACHE_HOME -name '*.elf' | wc -l").out, "1\n");
}

Test(sketches, the_compilers_messages_name_the_users_file)
{
    write_text("other.ino", "void setup() {} void loop() {}\n");
    write_text("broken.ino", "void setup() {}\nvoid loop() { blinck(); }\n");
    write_scenario("'uno'", "'broken.ino'");
    result_t result = shell("vitalrig run s.json");
    cr_assert_eq(result.status, 2);
    assert_contains(result.err, "/broken.ino:2:");
    assert_contains(result.err, "blinck");
    cr_assert(!strstr(result.err, ".cache") && !strstr(result.err, "other.ino"), "%s", result.err);
}

Test(sketches, it_is_built_for_the_boards_chip_and_clock)
{
    write_text("pause.h", "#define PAUSE_MS 200\n");
    write_text("mega.ino",
               "#include \"pause.h\"\n"
               "void setup() { Serial2.begin(9600); delay(PAUSE_MS);\n"
               "  Serial2.println(analogRead(A15)); pinMode(53, OUTPUT); digitalWrite(53, 1); }\n"
               "void loop() {}\n");
    write_scenario("{'extends': 'mega', 'clock_hz': 8000000, 'pins': {'A15': 4}}", "'mega.ino'");
    const char *log = shell("vitalrig run s.json --log - --signals serial2,D53").out;
    assert_contains(log, ",D53,1\n0.20");
    assert_contains(log, ",serial2,819\n");
}

Test(sketches, a_crash_names_the_function_even_if_it_was_inlined)
{
    write_text("wild.ino", "void (*volatile handler)() = (void (*)())0x3000;\n"
                           "void dispatch() { handler(); }\n"
                           "void setup() {}\nvoid loop() { delay(100); dispatch(); }\n");
    write_scenario("'uno'", "'wild.ino'");
    result_t result = shell("vitalrig run s.json");
    cr_assert_eq(result.status, 3);
    assert_contains(result.err, "crashed at 0.100");
    assert_contains(result.err, "in dispatch(), inlined in main()");
}

Test(sketches, init_finds_the_pin_and_the_reading_and_its_scenario_can_fail)
{
    write_text("pulse.ino", "#include <avr/sleep.h>\nbool high; unsigned long last;\n"
                            "void setup() { Serial.begin(115200); pinMode(7, OUTPUT); }\n"
                            "void loop() {\n"
                            "  int sample = analogRead(A3);\n"
                            "  if (!high && sample > 620) {\n"
                            "    high = true; Serial.print(\"rate (bpm): \"); Serial.println(60000 "
                            "/ (millis() - last));\n"
                            "    last = millis();\n"
                            "  } else if (sample < 500) high = false;\n"
                            "  ADCSRA = 0; digitalWrite(7, high); // or each sleep would convert\n"
                            "  for (int i = 0; i < 4; i++) sleep_mode();\n"
                            "  ADCSRA = 0x87;\n"
                            "}\n");
    result_t result = shell("vitalrig init pulse.ino --jobs 1 && vitalrig run pulse.json");
    cr_assert_eq(result.status, 0, "%s%s", result.out, result.err);
    assert_contains(result.out, "Run it with: vitalrig run pulse.json\n");
    assert_contains(result.out, "followed a resting pulse, and its rise");
    cr_assert_str_empty(result.err);
    assert_contains(result.out, "tracks reading");
    assert_contains(result.out, "a pulse sensor on A3");
    assert_contains(result.out, "ok    matches");
    result = shell("vitalrig run pulse.json --set subject.heart_rate_bpm=180 --seed 2 "
                   "--set duration_s=6 --set expect.0.from_s=1");
    cr_assert_eq(result.status, 0, "a fast heart varies more from beat to beat: %s", result.out);
    cr_assert_eq(
        shell("vitalrig run pulse.json --set subject.pulse_strength=0.1 --set duration_s=11")
            .status,
        1);
    cr_assert_eq(shell("vitalrig run pulse.json --set subject.pulse_strength=0").status, 1);
}

Test(sketches, init_sees_through_a_constant_and_matches_through_a_metronome)
{
    write_text("sham.ino", "#include <avr/sleep.h>\n"
                           "void setup() { Serial.begin(115200); pinMode(9, OUTPUT); }\n"
                           "void loop() {\n"
                           "  Serial.print(\"bpm \"); Serial.println(71 + analogRead(A0) / 2000);\n"
                           "  digitalWrite(9, HIGH); digitalWrite(9, LOW);\n"
                           "  static unsigned long due;\n"
                           "  for (ADCSRA = 0, due += 833; millis() < due;) sleep_mode();\n"
                           "  ADCSRA = 0x87;\n"
                           "}\n");
    result_t result =
        shell("vitalrig init sham.ino --board uno-pulse-sensor --jobs 1 && vitalrig run sham.json");
    cr_assert_eq(result.status, 1, "%s%s", result.out, result.err);
    assert_contains(result.out, "did not follow the pulse");

    write_json("s.json", "{'board': 'uno-pulse-sensor', 'firmware': 'sham.ino', 'duration_s': 60,"
                         " 'expect': [{'check': 'matches', 'signal': 'D9', 'truth': 'subject.beat',"
                         " 'min_f1': 0.95}]}");
    result = shell("vitalrig run s.json");
    cr_assert_eq(result.status, 0, "%s%s", result.out, result.err);
    assert_contains(result.err, "expect[0]: a metronome at 72");
}

Test(sketches, init_checks_a_rate_that_is_wrong_from_the_start_wherever_it_is_in_the_line)
{
    cr_assert_eq(mkdir("twice", 0777), 0);
    write_text("twice/twice.ino", "#include <avr/sleep.h>\n"
                                  "void setup() { Serial.begin(115200); ADCSRA = 0; }\n"
                                  "void loop() {\n"
                                  "  Serial.println(\"THRESHOLD -5, BPM=144, SpO2=97\");\n"
                                  "  for (int i = 0; i < 900; i++) sleep_mode();\n"
                                  "}\n");
    result_t result = shell("vitalrig init twice/ && vitalrig run twice.json");
    cr_assert_eq(result.status, 1, "%s%s", result.out, result.err);
    assert_contains(result.out, "did not follow a resting pulse");
    assert_contains(result.out, "(144 for 72)");
}

Test(sketches, an_attiny85_gets_all_of_its_flash_from_debians_core_or_takes_an_installed_one)
{
    write_text("tiny.ino", "const char table[6000] PROGMEM = {1};\n"
                           "void setup() { pinMode(PIN, OUTPUT);\n"
                           "  digitalWrite(PIN, pgm_read_byte(table + analogRead(A1))); }\n"
                           "void loop() {}\n");
    write_scenario("'attiny85'", "'tiny.ino'");
    assert_contains(shell("HOME=$PWD vitalrig run s.json").err, "such as ATTinyCore");
    cr_assert_eq(shell("mkdir -p Arduino/hardware/mine/avr").status, 0);
    write_text("Arduino/hardware/mine/avr/platform.txt", "name=Mine\n");
    write_text(
        "Arduino/hardware/mine/avr/boards.txt",
        "x5.name=X5\nx5.build.board=X5\nx5.build.mcu=attiny85\nx5.build.core=arduino:arduino\n"
        "x5.build.variant=arduino:gemma\nx5.build.extra_flags=-DPIN=4\n");
    const char *command = "HOME=$PWD vitalrig run s.json --log - --signals D3,D4";
    write_scenario("'attiny85'", "{'file': 'tiny.ino', 'fqbn': 'mine:avr:x5'}");
    assert_contains(shell(command).out, ",D4,1");
    write_scenario("'attiny85'", "'tiny.ino'");
    assert_contains(shell(command).out, ",D4,1"); // it is tried when Debian's fails
    write_text("tiny.ino", TEXT("#define PIN 3\n%s", read_text("tiny.ino")));
    write_scenario("'attiny85'", "'tiny.ino'");
    assert_contains(shell(command).out, ",D3,1");
}
