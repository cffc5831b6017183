#include "sim/base/file.h"
#include "sim/document/save.h"
#include "tests/support/support.h"

SCRATCH_SUITE(memories);

#define CHIP_BYTES 32768
#define BANK_BYTES ((size_t)4 * CHIP_BYTES)

// tests/firmware/spi_script.c reaches the first two chips of the bank, as e and f.
#define NODE                                                                                       \
    "'firmware': '" TEST_IMAGE("spi_script.elf") "', 'board': {'extends': 'uno', 'parts': {"       \
                                                 "'f': {'type': 'at25256', 'select': 'PC1'}, "     \
                                                 "'e': {'type': 'at25256', 'select': 'PC0'},"      \
                                                 "'g': {'type': 'at25256', 'select': 'D7'}, 'h': " \
                                                 "{'type': 'at25256', 'select': 'D8'}},"           \
                                                 "'banks': {'all': ['e', 'f', 'g', 'h']}}"

// Writes s.json, which sends script.txt.
static void write_scenario(const char *script, const char *more)
{
    write_text("script.txt", TEXT("%s\n", script));
    write_json("s.json",
               TEXT("{" NODE ", 'duration_s': 0.05, %s"
                    "'actions': [{'action': 'send', 'at_s': 0.001, 'file': 'script.txt'}]}",
                    more));
}

static const char *play(const char *options)
{
    result_t result = shell(TEXT("vitalrig run s.json --serial - %s", options));
    cr_assert_eq(result.status, 0, "%s", result.err);
    return result.out;
}

static void assert_refused(const char *command, const char *reason)
{
    result_t result = shell(TEXT("vitalrig %s", command));
    cr_assert_eq(result.status, 2, "%s", command);
    assert_contains(result.err, reason);
}

static void assert_file_is(const char *path, const uint8_t *bytes, size_t size)
{
    file_contents_t file;
    cr_assert(file_read(test_arena(), path, size, &file, &(problem_t){""}));
    cr_assert(file.size == size && memcmp(file.bytes, bytes, size) == 0, "%s", path);
}

// No two of its chips or pages are alike.
static uint8_t *write_pattern(const char *path)
{
    uint8_t *bytes = arena_alloc(test_arena(), BANK_BYTES);
    for (size_t i = 0; i < BANK_BYTES; i++) {
        bytes[i] = (uint8_t)(i % 251 + i / CHIP_BYTES);
    }
    write_bytes(path, bytes, BANK_BYTES);
    return bytes;
}

Test(memories, a_bank_is_one_image_in_its_own_order_and_loading_changes_no_file)
{
    uint8_t *bytes = write_pattern("in.bin");
    write_scenario("E03000100 F03000100 e06 e027fff77 f06 f02000088", "'load': {'all': 'in.bin'},");
    cr_assert_str_eq(play("--save all=out.bin --save f=f.bin"), "ffffff01 ffffff8c \n");
    assert_file_is("in.bin", bytes, BANK_BYTES);
    bytes[CHIP_BYTES - 1] = 0x77;
    bytes[CHIP_BYTES] = 0x88;
    assert_file_is("out.bin", bytes, BANK_BYTES);
    assert_file_is("f.bin", bytes + CHIP_BYTES, CHIP_BYTES);
}

Test(memories, intel_hex_agrees_with_objcopy_both_ways)
{
    const uint8_t *bytes = write_pattern("in.bin");
    write_scenario("", "");
    shell("avr-objcopy -I binary -O ihex in.bin in.HEX");
    play("--load all=in.HEX --save all=out.bin --save all=out.hex");
    shell("avr-objcopy -I ihex -O binary out.hex back.bin");
    assert_file_is("out.bin", bytes, BANK_BYTES);
    assert_file_is("back.bin", bytes, BANK_BYTES);
}

Test(memories, intel_hex_fills_a_part_as_people_and_tools_save_it)
{
    write_scenario("N04 N05 N06 N07", "");
    write_text("plain.eep", ":020005001234B3\n:00000001FF\n");
    write_text("high.hex", "\xEF\xBB\xBF:02000004008179\r\n\r\n:020005001234b3 \r\n:00000001FF");
    shell("iconv -t UTF-16 plain.eep > wide.hex");
    const char *files[] = {"plain.eep", "high.hex", "wide.hex"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        cr_assert_str_eq(play(TEXT("--load cpu_eeprom=%s", files[i])), "ff 12 34 ff \n");
    }
}

Test(memories, a_run_continues_from_the_file_that_it_saves_into)
{
    const char *saves = "--save all=7 --save cpu_eeprom=own.hex";
    write_scenario("f06 f02000011 n0022", "");
    play(saves);
    write_scenario("f06 f02000133 n0144", "");
    play(TEXT("--load all=./7 --load cpu_eeprom=own.hex %s", saves));
    write_scenario("F030000000000 N00 N01", "");
    cr_assert_str_eq(play("--load all=7 --load cpu_eeprom=own.hex"), "ffffff1133ff 22 44 \n");
}

Test(memories, no_other_input_is_written_over_and_a_failure_writes_nothing)
{
    const uint8_t *bytes = write_pattern("in.bin");
    write_scenario("e06 e02000055", "'load': {'all': 'in.bin'},");
    assert_refused("run s.json --save e=in.bin", "reads this file for something else");
    assert_refused("run s.json --save all=script.txt", "reads this file for something else");
    assert_refused("run s.json --serial in.bin", "the run reads this file");
    assert_refused("view s.json --screenshot s.png --save all=in.bin", "the viewer starts every");
    assert_refused("run s.json --save e=x.bin --save f=x.bin", "named for two outputs");
    assert_refused("run s.json --save all=in.bin --save e=/dev/full", "cannot write");
    assert_refused("test s.json --save all=in.bin", "unknown option --save");
    assert_file_is("in.bin", bytes, BANK_BYTES);
    cr_assert_str_eq(shell("ls -A | grep -c -e x.bin -e vitalrig").out, "0\n");
}

Test(memories, the_viewer_saves_the_end_of_the_run)
{
    write_scenario("d20 e06 e02000055", "");
    shell("vitalrig view s.json --screenshot s.png --at 0.01 --save e=e.hex");
    assert_contains(read_text("e.hex"), ":1000000055FF");
}

Test(memories, each_node_has_its_own)
{
    const uint8_t *bytes = write_pattern("in.bin");
    write_json("s.json", "{'duration_s': 0.001, 'nodes': {'a': {" NODE "}, 'b': {" NODE "}}}");
    shell("vitalrig run s.json --node a --load b.all=in.bin --save b.h=b.bin --save h=a.bin");
    assert_file_is("b.bin", bytes + BANK_BYTES - CHIP_BYTES, CHIP_BYTES);
    assert_file_is("a.bin", memset(arena_alloc(test_arena(), CHIP_BYTES), 0xFF, CHIP_BYTES),
                   CHIP_BYTES);
    assert_refused("run s.json --save all=x.bin", "needs NODE.MEMORY, or --node");
    assert_refused("run s.json --save c.all=x.bin", "there is no node \"c\"");
    assert_refused("run s.json --load all=in.bin", "this is nodes.NAME.load");
}

Test(memories, a_chip_with_stock_peripherals_has_its_eeprom_too)
{
    write_text("halt.hex", ":02000000FFCF30\n:00000001FF\n");
    write_text("in.hex", ":020005001234B3\n:00000001FF\n");
    write_json("s.json",
               "{'board': {'mcu': 'atmega8'}, 'firmware': 'halt.hex', 'duration_s': 0.001}");
    play("--load cpu_eeprom=in.hex --save cpu_eeprom=out.hex");
    assert_contains(read_text("out.hex"), ":10000000FFFFFFFFFF1234FF");
    cr_assert_eq(count_occurrences(read_text("out.hex"), "\n"), 512 / 16 + 1);
}

Test(memories, bad_images_and_names_are_refused_with_their_cause)
{
    write_pattern("in.bin");
    write_scenario("", "");
    write_text("far.hex", ":01040000AA51\n:00000001FF\n");
    write_text("twice.hex", ":01000000AA55\n:01000000AB54\n:00000001FF\n");
    write_text("cut.hex", ":01000000AA55\n");
    write_text("sum.hex", ":01000000AA56\n:00000001FF\n");
    shell("cp far.hex far.txt");
    const char *cases[][2] = {
        {"--load e=in.bin", "load.e: in.bin: has 131072 bytes, but the memory has 32768"},
        {"--load e=script.txt", "only Intel HEX can fill a part"},
        {"--load e=far.txt", "its name must end in .hex"},
        {"--load e=gone.bin", "gone.bin: cannot open"},
        {"--load cpu_eeprom=far.hex", "line 1 has data for 0x0400, but the memory ends at 0x03ff"},
        {"--load e=twice.hex", "twice.hex: line 2 gives 0x0000 a second"},
        {"--load e=cut.hex", "no end-of-file record"},
        {"--load e=sum.hex", "line 1 has a wrong checksum"},
        {"--load al=in.bin", "there is no memory \"al\""},
        {"--save eeprom=x", "Allowed: f, e, g, h, cpu_eeprom, all"},
        {"--save x.bin", "expected MEMORY=FILE"},
        {"--set load.e=5", "the path of an image"},
        {"--set board.banks.all.+=e", "is in the bank already"},
        {"--set board.banks.more.+=all", "cannot hold a bank"},
        {"--set board.banks.e.+=f", "another memory has this name"},
        {"--set 'board.banks.all=[]'", "has no memory"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_refused(TEXT("run s.json %s", cases[i][0]), cases[i][1]);
    }
}

Test(memories, a_long_file_is_sent_byte_for_byte)
{
    const uint8_t *bytes = write_pattern("in.bin");
    write_bytes("sent", bytes, 1500);
    write_json("s.json",
               "{'board': 'uno', 'firmware': '" TEST_IMAGE(
                   "echo.elf") "', 'duration_s': 2,"
                               "'actions': [{'action': 'send', 'at_s': 0.1, 'file': 'sent'}]}");
    shell("mkdir away; cd away; vitalrig run ../s.json --serial ../echoed");
    assert_file_is("echoed", bytes, 1500);
}

Test(memories, a_scenario_that_is_saved_elsewhere_still_finds_its_files)
{
    write_pattern("image");
    write_scenario("", "");
    write_text("steps", "E03000200\n");
    shell("mkdir away");
    const override_t changes[] = {{"--set", "actions.0.file", .value = "steps"},
                                  {"--load", "load.all", .value = "image"}};
    scenario_request_t request = {"s.json", .library = BUILD_DIR, .overrides = changes,
                                  .override_count = 2};
    problem_t problem;
    cr_assert(document_save(&request, "away/t.json", &problem), "%s", problem.message);
    cr_assert_str_eq(shell("vitalrig run away/t.json --serial -").out, "ffffff02 \n");
}
