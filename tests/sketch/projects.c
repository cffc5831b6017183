// Projects as people keep them. Most sources assert for themselves how they were built.
#include <stdlib.h>
#include <unistd.h>

#include "sim/image/load.h"
#include "sim/sketch/cache.h"
#include "sim/sketch/flags.h"
#include "sim/sketch/project.h"
#include "sim/sketch/sketch.h"
#include "tests/support/support.h"

// NOLINTBEGIN(bugprone-suspicious-missing-comma): the texts of files are joined from pieces
#define EMPTY "void setup() {}\nvoid loop() {}\n"
#define AVR_MAIN "#include <avr/io.h>\nint main(void) { return 0; }\n"
#define PLATFORMIO(board) "[env:a]\nplatform = atmelavr\nframework = arduino\nboard = " board "\n"
#define ASSERT(condition) "static_assert(" condition ", \"\");\n"

// Paths and their contents.
#define FILES(...) ((const char *const[]){__VA_ARGS__, NULL})

static void enter(void)
{
    scratch_enter();
    setenv("HOME", path_absolute(test_arena(), "home"), 1);
    unsetenv("ARDUINO_DIRECTORIES_USER");
    unsetenv("ARDUINO_DIRECTORIES_DATA");
    unsetenv("PLATFORMIO_CORE_DIR");
}

TestSuite(projects, .init = enter, .fini = scratch_leave);

static void write_files(const char *folder, const char *const *files)
{
    for (; *files; files += 2) {
        const char *path = TEXT("%s/%s", folder, files[0]);
        cache_make_folders(test_arena(), path_folder(test_arena(), path));
        write_text(path, files[1]);
    }
}

typedef struct {
    const image_t *image;
    problem_t problem;
    warnings_t warnings;
} built_t;

static const built_t *try_with(const char *path, sketch_t sketch)
{
    built_t *built = ARENA_NEW(test_arena(), built_t);
    sketch.path = project_locate(test_arena(), path, &built->problem);
    sketch.chip = sketch.chip ? sketch.chip : "atmega328p";
    sketch.clock_hz = 16000000;
    const char *elf =
        sketch.path ? sketch_build(test_arena(), &sketch, &built->warnings, &built->problem) : NULL;
    built->image = elf ? image_load(test_arena(), elf, &built->problem) : NULL;
    return built;
}

static const built_t *build_with(const char *path, sketch_t sketch)
{
    const built_t *built = try_with(path, sketch);
    cr_assert(built->image, "%s: %s", path, built->problem.message);
    return built;
}

static const built_t *build(const char *path)
{
    return build_with(path, (sketch_t){0});
}

static bool has_text(const built_t *built, const char *text)
{
    return memmem(built->image->flash, built->image->flash_size, text, strlen(text)) != NULL;
}

Test(projects, the_firmware_of_a_folder_is_found_with_the_board_that_it_asks_for)
{
    const struct {
        const char *const *files;
        const char *found; // its path, name, chip, clock and board, or part of the refusal
    } cases[] = {
        {FILES("pulse.ino", EMPTY, "tab.ino", "// void setup() {}\n"), "pulse.ino pulse - 0 -"},
        {FILES("a.ino", EMPTY, "Clone.ino", EMPTY), "Clone.ino Clone - 0 -"},
        {FILES("code/x/x.pde", EMPTY, "plot/plot.pde", "void setup() {} void draw() {}", "x.hex",
               "", "tool/main.c", "int main() {}", "libraries/L/examples/e/e.ino", EMPTY,
               "old/y.ino", EMPTY, "net/net.ino", "#include <ESP8266WiFi.h>\n" EMPTY),
         "code/x/x.pde x - 0 -"},
        {FILES("main.cpp", EMPTY), "main.cpp clone-main - 0 -"},
        {FILES("Arduino code", EMPTY, "a.hex", ""), "Arduino code Arduino code - 0 -"},
        {FILES("out/a.hex", "", "out/a.elf", ""), "out/a.elf a - 0 -"},
        {FILES("fw/src/main.c", AVR_MAIN, "fw/Makefile",
               "#MCU = atmega8\nCHIP ?= attiny85\nCLK := 1000000\nall:\n\tcc -mmcu=${CHIP} "
               "-DF_CPU=$(CLK)UL"),
         "fw/src/main.c clone-main attiny85 1000000 attiny85"},
        {FILES("m.c", "#define F_CPU 8000000UL\n" AVR_MAIN, "m.cproj", "<avrdevice>ATmega328P<"),
         "m.c m atmega328p 8000000 uno"},
        {FILES("a.ino", EMPTY, "sketch.yaml", "default_fqbn: arduino:avr:pro:cpu=8MHzatmega328"),
         "a.ino a atmega328p 8000000 pro-mini-3v3"},
        {FILES("a.ino", EMPTY, "sketch.yaml",
               "profiles:\r\n  small:\r\n    fqbn: arduino:avr:uno\r\n  big:\r\n    fqbn: "
               "'arduino:avr:mega' # wide\r\ndefault_profile: big\r\n"),
         "a.ino a atmega2560 16000000 mega"},
        {FILES("p/platformio.ini", PLATFORMIO("nanoatmega328new"), "p/src/main.cpp", EMPTY),
         "p/platformio.ini p atmega328p 16000000 nano"},
        {FILES("platformio.ini",
               "[platformio]\ndefault_envs = b\n" PLATFORMIO(
                   "uno") "[env:b]\nextends = env:a\n"
                          "board = ATmega2560 ; bare\nboard_build.f_cpu = 8000000L\n"),
         "platformio.ini clone-main atmega2560 8000000 mega"},
        {FILES("platformio.ini", "[env:e]\nplatform = espressif32\n" PLATFORMIO("digispark-tiny")),
         "platformio.ini clone-main attiny85 16000000 attiny85"},
        {FILES("platformio.ini", "[env:e]\nplatform = espressif32\n"),
         "platform espressif32, and the rig runs only"},
        {FILES("platformio.ini", "[env:a]\nextends = env:a\nplatform = ${this.platform}\n"),
         "is for the platform"},
        {FILES("platformio.ini", "nonsense"), "has no [env:NAME]"},
        {FILES("one/one.ino", EMPTY, "two/main.cpp", EMPTY),
         "holds 2 firmwares; name one:\n  17/clone-main/one/one.ino\n  17/"},
        {FILES("radio.ino", EMPTY, "monitor.ino", "int bpm;\n" EMPTY), "monitor.ino monitor - 0 -"},
        {FILES("bpm.ino", EMPTY, "bpm_original.ino", EMPTY, "bpm - Copy.ino", EMPTY),
         "bpm.ino bpm - 0 -"},
        {FILES("README.md", EMPTY), "holds no firmware"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *folder = TEXT("%zu/clone-main", i + 1);
        write_files(folder, cases[i].files);
        project_t project;
        problem_t problem;
        if (project_find(test_arena(), folder, &project, &problem)) {
            cr_expect_str_eq(TEXT("%s %s %s %u %s",
                                  strstr(project.path, folder) + strlen(folder) + 1, project.name,
                                  project.chip ? project.chip : "-", project.clock_hz,
                                  project.board ? project.board : "-"),
                             cases[i].found);
        } else {
            cr_expect(strstr(problem.message, cases[i].found), "%s", problem.message);
        }
    }
}

Test(projects, tabs_are_joined_and_declared_whatever_they_hold_and_however_they_were_saved)
{
    write_files(
        "Ann's clone #1",
        FILES(
            "pulse.ino",
            "\xEF\xBB\xBF#include <arduino.h>\r\n#include \"SRC\\K.h\"\r\n#include "
            "\"twice.tpp\"\r\n"
            "#include <Avr/Sleep.h>\r\n#include <eeprom.h>\r\n"
            "struct Early { int later; void call() { tick(); } };\r\n"
            "void (*const table[])() = {tock};\r\n"
            "const char *volatile text = R\"(}\" void fake() { caf\xE9)\"; // void faker() {\r\n"
            "int three(); extern \"C\" void bare(); void tock() {}\r\n"
            "struct Beat { int at; Beat(): at{1} {} }; typedef enum { LOW_RATE } rate_t;\r\n"
            "/* { \r\n */ void setup() { Beat b; later(b, LOW_RATE); b = b + b; over(1.5f); "
            "bare();\r\n"
            "  PORTB = scaled(1) + larger(1, K) + twice(three()) + text[0] + EEPROM[0] + order;\r\n"
            "  pick()(); from_c(); wide(); }\r\n"
            "#if 0\r\nvoid later(Missing m) {\r\n#else\r\nstatic void later(Beat b,\r\n rate_t) "
            "{\r\n#endif\r\n}\r\n"
            "int scaled(int x, int by = (1 << 2)) { return x * by; }\r\n"
            "template <class T> T larger(T a, T b) { return a > b ? a : b; }\r\n"
            "Beat operator+(Beat a, Beat) { return a; }\r\n"
            "void over(const char *) {} void over(float) {}\r\n"
            "void (*pick())() { return tock; } extern \"C\" { void from_c() {} }\r\n"
            "namespace inner { void tick() {} } ISR(INT0_vect) { tick(); }\r\n"
            "void loop() {} // no line end \\",
            "a.ino", "#define AFTER_A\nvoid tick() {}\n", "src/k.h",
            "#define K 1\nextern int order;", "src/deep/k.cxx", "int order;", "twice.tpp",
            "template <class T> T twice(T x) { return 2 * x; }", "three.cc",
            "int three() { return 3; }", "bare.S", ".global bare\nbare: ret\n", "other.ino",
            EMPTY "#error"));
    const char tab[] = "#ifdef AFTER_A\nvoid wide() {}\n#endif\n";
    char utf16[2 * sizeof tab] = "\xFF\xFE";
    for (size_t i = 0; tab[i]; i++) {
        utf16[2 * i + 2] = tab[i];
    }
    write_bytes("Ann's clone #1/b.ino", utf16, sizeof utf16);
    const built_t *built = build("Ann's clone #1/pulse.ino");
    cr_assert(has_text(built, "caf\xE9"));
    cr_assert_eq(built->warnings.count, 0, "%s", built->warnings.messages[0]);
    assert_contains(shell(TEXT("avr-objdump -dl %s | grep -A4 '<main>:\\|ino:' | grep ino:",
                               built->image->path))
                        .out,
                    "#1/pulse.ino:13");
}

#define LIBRARY(folder, header, properties, is_right)                                              \
    folder "/src/" header, ASSERT(is_right), folder "/library.properties", properties

Test(projects, libraries_are_found_and_chosen_as_the_ide_does_but_given_ones_come_first)
{
    write_files(
        ".",
        FILES("Above/examples/demo/demo.ino",
              "#include <Above.h>\n#include <Who.h>\n#include <Meter.h>\n#include <Bundled.h>\n"
              "#include <Arch.h>\n#include <Tuned.h>\n#include <Moved.h>\n#include <Pinned.h>\n"
              "#include <Global.h>\n#include <Old.h>\n#include <SPI.h>\n"
              "void setup() { PORTB = old(); }\nvoid loop() {}\n",
              "Above/examples/demo/sketch.yaml",
              "profiles:\n  p:\n    fqbn: arduino:avr:uno\n    libraries:\n    - Pin ned (1.0.2)\n",
              LIBRARY("Above", "Above.h", "", "1"),
              LIBRARY("home/Arduino/libraries/Above", "Above.h", "", "0"), "first/Any/Who.h", "",
              LIBRARY("second/Who", "Who.h", "architectures=avr", "0"),
              LIBRARY("home/Arduino/libraries/Who", "Who.h", "architectures=avr", "0"),
              LIBRARY("home/Arduino/libraries/Meter_old", "Meter.h", "name=Meter_old", "0"),
              LIBRARY("home/Arduino/libraries/Zebra", "Meter.h", "name=Meter", "1"),
              LIBRARY("home/.arduino15/libraries/Bundled", "Bundled.h", "", "1"),
              LIBRARY("home/Arduino/libraries/Arch", "Arch.h", "architectures=esp32", "0"),
              LIBRARY("home/Arduino/libraries/Zoo", "Arch.h", "architectures=*", "1"),
              LIBRARY("home/Arduino/libraries/Tuned", "Tuned.h", "", "0"),
              LIBRARY("home/.arduino15/libraries/Tuned", "Tuned.h", "architectures=sam, avr", "1"),
              LIBRARY("home/Arduino/libraries/SPI", "SPI.h", "architectures=samd", "0"),
              LIBRARY("home/Arduino/libraries/Broken", "Broken.h", "no equals sign\n\xFF", "0"),
              "home/.arduino15/preferences.txt", TEXT("sketchbook.path=%s/book", getenv("HOME")),
              "home/.arduinoIDE/arduino-cli.yaml",
              TEXT("directories:\n  user: %s/two\n", getenv("HOME")),
              "home/book/libraries/Moved/Moved.h", "",
              LIBRARY("home/Arduino/libraries/Pinned", "Pinned.h", "", "0"),
              LIBRARY("home/.arduino15/internal/Pin_ned_1.0.1_ab/Pin ned", "Pinned.h", "", "0"),
              LIBRARY("home/.arduino15/internal/Pin_ned_1.0.2_cd/Pin ned", "Pinned.h", "", "1"),
              "home/.platformio/lib/Global/Global.h", "", "home/two/libraries/Old/Old.h",
              "int old();", "home/two/libraries/Old/Old.cpp",
              "#include \"help.h\"\n#include <Next.h>\nint old() { return help(); }",
              "home/two/libraries/Old/utility/help.h", "extern \"C\" int help();",
              "home/two/libraries/Old/utility/help.c", "int help() { return 1; }",
              "home/two/libraries/Old/examples/x.cpp", "#error", "home/two/libraries/Next/Next.h",
              ""));
    build_with("Above/examples/demo",
               (sketch_t){.libraries = {"first", "second"}, .library_count = 2});
}

Test(projects, the_cache_notices_each_file_that_was_read_and_each_that_would_now_be)
{
    write_files(".", FILES("s/s.ino",
                           "#include \"Gain.h\"\nconst char *volatile text;\n"
                           "void setup() { text = gain(); }\nvoid loop() {}\n",
                           "home/Arduino/libraries/G/src/Gain.h", "const char *gain();",
                           "home/Arduino/libraries/G/src/Gain.cpp",
                           "const char *gain() { return\n#include \"gain.table\"\n; }"));
    const char *const changes[][3] = {
        {"home/Arduino/libraries/G/src/gain.table", "\"first\"", "first"},
        {"home/Arduino/libraries/G/src/gain.table", "\"other\"", "other"},
        {"home/Arduino/libraries/Gain/Gain.h", "#define gain() \"better\"", "better"},
        {"s/Gain.h", "#define gain() \"beside\"", "beside"},
        {"s/tab.ino", "ISR(INT0_vect) { text = \"a tab\"; }", "a tab"},
    };
    cr_assert_null(try_with("s", (sketch_t){0})->image);
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        write_files(".", FILES(changes[i][0], changes[i][1]));
        cr_assert(has_text(build("s"), changes[i][2]), "%s", changes[i][2]);
    }
    const char *image = build("s")->image->path;
    write_files("s", FILES("run.csv", "", "results/card.json", ""));
    cr_assert_str_eq(build("s")->image->path, image);
    cr_assert_str_eq(shell("find $XDG_CACHE_HOME -name '*.elf' ! -newer s/run.csv | wc -l").out,
                     "1\n");
}

Test(projects,
     a_board_of_the_project_or_the_scenario_has_its_menus_first_values_and_the_boards_clock)
{
    write_files("s", FILES("s.ino",
                           ASSERT("F_CPU == 16000000 && ARDUINO == 10607 && NUM_ANALOG_INPUTS == 8")
                               EMPTY,
                           "sketch.yaml", "default_fqbn: arduino:avr:pro:cpu=8MHzatmega328\n"));
    for (int load = 0; load < 2; load++) {
        assert_contains(build("s")->warnings.messages[0],
                        "sketch.yaml is for 8 MHz, but it is built for the board's 16");
    }
    cr_assert_eq(build_with("s", (sketch_t){.fqbn = "arduino:avr:pro"})->warnings.count, 0);
    assert_contains(build_with("s", (sketch_t){.fqbn = "arduino:avr:pro:cpu=8MHzatmega328"})
                        ->warnings.messages[0],
                    "is for 8 MHz");
    assert_contains(try_with("s", (sketch_t){.fqbn = "arduino:avr:pro:cpu=z80"})->problem.message,
                    "the menu cpu has no \"z80\"");

    const char *const unusable[][2] = {
        {"arduino:samd:mkr1000", "architecture samd, and the rig runs only"},
        {"arduino:avr:nanno", "did you mean \"nano\""},
        {"other:avr:x", "other:avr is not installed"}};
    for (size_t i = 0; i < COUNT_OF(unusable); i++) {
        write_files("t",
                    FILES("t.ino", EMPTY, "sketch.yaml", TEXT("default_fqbn: %s", unusable[i][0])));
        assert_contains(build("t")->warnings.messages[0], unusable[i][1]);
    }
}

Test(projects, platformio_gives_folders_flags_and_libraries_and_nothing_of_it_is_run)
{
    write_files("p", FILES("platformio.ini",
                           "[platformio]\nsrc_dir = code\n[common]\nflags = -D SHARED=2\n"
                           "[env]\nplatform = atmelavr\nframework = arduino\n"
                           "[env:big]\nboard = megaatmega2560\n[env:small]\nboard = uno\n"
                           "build_src_flags = ${common.flags} -I$PROJECT_DIR/more -Wall\n"
                           "  '-DWORD=\"a b\"' -include forced.h -std=gnu++14\n"
                           "  !touch ran\n  -fplugin=x.so -Wl,-Map,map\n"
                           "build_src_filter = +<*> -<host/>\nlib_ignore = Dep\nextra_scripts = "
                           "x.py\n",
                           "code/main.cpp",
                           "#include <Arduino.h>\n#include <own.h>\n#include <more.h>\n#include "
                           "<Mine.h>\n#include <Dep.h>\n" ASSERT(
                               "SHARED == 2 && sizeof WORD == 4 && __cplusplus > 201103 && "
                               "PLATFORMIO") "const char *volatile text;\nvoid setup() { text = "
                                             "FORCED; mine(); deep(); }\nvoid loop() {}\n",
                           "code/sub/deep.cpp", "void deep() {}", "code/host/x.cpp", "#error",
                           "include/own.h", "void deep();", "more/more.h", "", "forced.h",
                           "#include \"inner.h\"", "inner.h", "#define FORCED \"first\"",
                           "lib/Mine/include/Mine.h", "void mine();", "lib/Mine/src/a/m.cpp",
                           "#include <Mine.h>\nvoid mine() {}", "lib/Dep/Dep.h", "#error",
                           ".pio/libdeps/small/Some Dep/src/Dep.h", "",
                           ".pio/libdeps/big/Dep2/Dep.h", "#error"));
    const built_t *built = build("p/code/main.cpp");
    cr_assert_eq(built->warnings.count, 3);
    assert_contains(built->warnings.messages[0], "!touch ran");
    assert_contains(built->warnings.messages[1], "does not pass on: -fplugin=x.so");
    assert_contains(built->warnings.messages[2], "extra_scripts");
    cr_assert_str_empty(shell("find . -name ran -o -name map").out);
    write_text("p/inner.h", "#define FORCED \"other\"");
    cr_assert(has_text(build("p"), "other"));
}

Test(projects, no_flag_that_runs_a_program_or_writes_a_file_is_passed_on)
{
    recipe_t recipe = {0};
    flags_t flags = {0};
    flags_read(
        test_arena(),
        "-fplugin=a -B. -B . -specs=a --specs a -wrapper a @a -D@a -D @a -o a -MF a -save-temps "
        "-fdump-tree-all -Wl,-plugin,a -Wl,-u,a,-o,a -Wl,@a -Wa,-a=a -Wp,-MD,a -Xlinker -T a "
        "-fuse-ld=a `a` -l:a -u @a -DGOOD=\\\"x\\\" -O2 -Wl,-u,vfprintf -lprintf_flt",
        "/p/Makefile", &flags, &recipe);
    cr_assert_str_eq(list_join(test_arena(), flags.compile, " "), "-DGOOD=\"x\" -O2");
    cr_assert_str_eq(list_join(test_arena(), flags.link, " "), "-O2 -Wl,-u,vfprintf -lprintf_flt");
}

Test(projects, a_program_builds_with_or_without_arduino_and_without_what_is_not_its_own)
{
    write_files(".", FILES("c/.git/HEAD", "", "c/Makefile",
                           "MCU = atmega328p\nCFLAGS = -DA=1 \\\n -funsigned-char\n"
                           "ifdef HOST\nCFLAGS += -UA\nendif\nX := $(shell touch ran)\n",
                           "c/src/main.c",
                           "#include <avr/io.h>\n#include \"lcd.h\"\n"
                           "_Static_assert(A && (char)-1 > 0 && F_CPU == 16000000, \"\");\nint "
                           "main(void) { lcd(); }\n",
                           "c/src/irq/tick.c", "#include <avr/interrupt.h>\nISR(INT0_vect) {}\n",
                           "c/src/test/t.c", "#error", "c/drivers/lcd.h", "void lcd(void);",
                           "c/drivers/lcd.c", "void lcd(void) {}",
                           "home/Arduino/libraries/lcd/lcd.h", "#error", "bare/main.cpp",
                           "void setup() { late(); }\nvoid loop() {}\nvoid late() { delay(1); }\n",
                           "bare/host.c", "#include <windows.h>\n", "own/main.cpp",
                           "#include <EEPROM.h>\n#include \"a.h\"\nint main() { init(); }",
                           "own/a.h", "#include <Arduino.h>"));
    const built_t *built = build("c");
    cr_assert(image_function_named(built->image, "__vector_1"));
    cr_assert_eq(built->warnings.count, 0, "%s", built->warnings.messages[0]);
    cr_assert_neq(access("c/ran", F_OK), 0);
    assert_contains(build("bare")->warnings.messages[0], "does not build together with host.c");
    build("own");
}

Test(projects, a_failure_says_what_to_get_or_which_board_may_do)
{
    const char *const cases[][3] = {
        {"#include <Rare_Sensor.h>\n", "No library has Rare_Sensor.h. Install", NULL},
        {"int a = b;\r\n", "int a = b;\n", NULL},
        {"#include <ESP8266WiFi.h>\n", "another kind of processor", NULL},
        {"void IRAM_ATTR f() { ledcWrite(0, 0); }\n", "another kind of processor", NULL},
        {"void f() { Serial1.begin(9600); }\n", "s.ino:1:", "mega"},
        {"void f() { USICR = 0; }\n", "USICR", "attiny85"},
        {"volatile char a[2100]; ISR(INT0_vect) { a[0] = 1; }\n", "too big for the RAM", "mega"},
        {"const char a[32000] PROGMEM = {1}; ISR(INT0_vect) { PORTB = pgm_read_byte(a + PINB); }\n",
         "arduino:avr:uno has 32256", "mega"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_files("s", FILES("s.ino", TEXT("%s" EMPTY, cases[i][0])));
        const built_t *built = try_with("s", (sketch_t){0});
        cr_assert_null(built->image);
        assert_contains(built->problem.message, cases[i][1]);
        const char *board = project_board_to_try(&built->problem);
        cr_assert_str_eq(board ? board : "", cases[i][2] ? cases[i][2] : "", "%s", cases[i][0]);
    }
}
// NOLINTEND(bugprone-suspicious-missing-comma)
