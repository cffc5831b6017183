#include "models/units.h"
#include "tests/nirs-host/fixtures.h"

#define GOLDEN(name) SOURCE("tests/nirs-host/golden/" name)
#define DECODE "nirs-host decode " GOLDEN("field.nirs") " "
#define TO_HEX "avr-objcopy -I binary -O ihex "

SCRATCH_SUITE(commands);

static void assert_golden(const char *command)
{
    result_t result = host_shell(command);
    cr_assert_eq(result.status, 0, "%s", result.err);
    cr_assert_str_eq(result.out, read_text(GOLDEN("field.csv")));
}

// The first release wrote these files. They must never be made anew to suit a change.
Test(commands, the_files_of_the_first_release_are_read)
{
    assert_golden(DECODE GOLDEN("field.bin"));
    assert_golden(DECODE GOLDEN("field.txt"));
    assert_golden(DECODE GOLDEN("field.txt") " --calibration " GOLDEN("field.cal"));
    assert_golden("split -b 32768 " GOLDEN("field.bin") " && " DECODE "xaa xab xac xad");
    assert_golden("iconv -t UTF-16 " GOLDEN("field.txt") " >wide && " DECODE "wide");
    assert_golden("grep -o 'L00[0-9A-F]*' " GOLDEN("field.txt") " >u && nirs-host decode u " GOLDEN(
        "field.bin"));
}

Test(commands, images_may_be_intel_hex_and_a_capture_may_have_their_size_or_name)
{
    assert_golden(TO_HEX GOLDEN("field.bin") " m.hex && " DECODE "m.hex");
    assert_golden("split -b 32768 " GOLDEN("field.bin") " && " TO_HEX "xaa && " TO_HEX
                                                        "xad && " DECODE "xaa xab xac xad");
    assert_golden("grep ^: " GOLDEN("field.txt") " >t.hex && " DECODE "t.hex");
    assert_golden("truncate -s 131072 t.hex && " DECODE "t.hex");
}

Test(commands, bad_input_is_named_and_leaves_the_output_as_it_was)
{
    static const char *const cases[][2] = {
        {"echo END >s; nirs-host decode s m", "m: was written by another script"},
        {"head -c 70000 m >n; " DECODE "n", "its 70000 bytes are no raw image"},
        {"split -b 32768 m; " DECODE "xad xab xac xaa", "the chips are in another order"},
        {"split -b 32768 m; " DECODE "xab xaa xac xad", "the data fail their checksum"},
        {"split -b 32768 m; " DECODE "xaa xab xac t", "t: images and dumps cannot be mixed"},
        {DECODE "m t", "t: images and dumps cannot be mixed"},
        {DECODE "m m", "m: is a second image"},
        {TO_HEX "m h; sed 5s/10/11/ h >n; " DECODE "n", "as Intel HEX, line 5 is truncated"},
        {TO_HEX "m h; " DECODE "h h h h", "has data beyond the 32768 bytes"},
        {"grep -v :01FF t >n; " DECODE "n", "the first lines of the dump are lost"},
        {DECODE "absent", "absent: cannot open"},
        {DECODE, "usage: nirs-host decode SCRIPT DATA..."},
        {DECODE "m --row x", "did you mean \"--raw\"?"},
        {DECODE "m --raw m", "m: is an input"},
        {DECODE "m --raw /dev/full", "/dev/full: cannot write"},
        {DECODE "m --saturation 75,5", "--saturation must be a number such as 12.5"},
        {DECODE "m --from 9000", "no record of the reference stretch"},
        {"echo 'i0_660 = 1' >c; " DECODE "m --calibration c", "c:1: unknown key \"i0_660\"; did"},
        {"echo 'i0_660nm = 1' >c; " DECODE "m --calibration c", "needs i0_660nm and i0_880nm"},
        {"echo 'format = 2' >c; " DECODE "m --calibration c", "c:1: format must be"},
    };
    host_shell("cp " GOLDEN("field.bin") " m; cp " GOLDEN("field.txt") " t; echo old >out");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        result_t result = host_shell(TEXT("%s --out out", cases[i][0]));
        assert_contains(result.err, cases[i][1]);
        cr_assert_eq(result.status, 2);
        cr_assert_str_eq(read_text("out"), "old\n");
    }
    cr_assert_str_empty(shell("ls -A | grep vitalrig").out);
}

Test(commands, damaged_data_are_written_with_status_1)
{
    result_t result =
        host_shell("sed 's/^:0000A0./:0000A0x/' " GOLDEN("field.txt") " >t; " DECODE "t");
    cr_assert_eq(result.status, 1);
    assert_contains(result.err, "bytes are lost in 1 of 4 records, first in record 2");
    assert_contains(result.out, "bytes lost / 625 nm lost\n");

    result =
        host_shell("cp " GOLDEN("field.bin") " m; chmod u+w m; "
                                             "printf x | dd of=m bs=1 seek=7 conv=notrunc; " DECODE
                                             "m --salvage --raw -");
    cr_assert_eq(result.status, 1);
    assert_contains(result.err, "some value is wrong");
    assert_contains(result.out, ",950 nm,1,\n");
}

Test(commands, unusable_channels_give_empty_cells_and_a_warning)
{
    made_t *made = made_start("a: PULSE 100 4 16 20\nLED2 2 0 5\nLED3 2 0 5\nLOOP a 0");
    made_store(made, "0050 0000  0800 0800  0800 0800");
    made_store(made, "0000 2710  0800 0FFF  0800 0800");
    made_store(made, "0000 2710  0800 0800  0003 0004");
    made_store(made, "0000 2710  0F00 0F00  0F00 0F00");
    made_store(made, "0018 000A  0000 0001  0000 0000");
    write_bytes("m", made->bytes, MEMORY_SIZE);
    result_t result = host_shell("nirs-host decode s.nirs m --to 1 --saturation 60 | cut -d, -f5-");
    assert_contains(result.out, "\n60.00,,,1.0000,,,75.0,0.0,,\n"
                                ",,,,,,,,,880 nm clipped\n"
                                ",,,,,,,,,660 nm dark\n"
                                ",,,,,,,,,no solution\n"
                                ",,,,,,,,,880 nm dark / 660 nm dark\n");
    assert_contains(result.err, "880 nm is clipped in 1 of 5 records, first in record 2");
    assert_contains(result.err, "660 nm is dark in 2 of 5 records, first in record 3");
    assert_contains(result.err, "no record has 590 nm");
    assert_contains(
        result.err,
        "in 1 of 5 records the light is too far from the calibration for some saturation column");
    cr_assert(!strstr(result.err, "cytochrome"));
}

Test(commands, captures_in_the_wrong_order_do_not_hide_records)
{
    made_t *made = made_start("a: TEMP 1 0 1\nLOOP a forever");
    made_store(made, "0800");
    write_text("early", made_dump(made));
    made_store(made, "0801");
    made_store(made, "0802");
    write_text("late", made_dump(made));
    assert_contains(host_shell("nirs-host decode s.nirs early late").err, "3 records");
    result_t result = host_shell("nirs-host decode s.nirs late early");
    cr_assert_eq(result.status, 2);
    assert_contains(result.err, "early: is from earlier in the run");
}

Test(commands, a_run_that_follows_another_says_what_it_leaves_out)
{
    made_t *made = made_start("TEMP 1 0 1");
    made->ledger.origin = made->ledger.end = 84;
    made_store(made, "0800");
    write_bytes("m", made->bytes, MEMORY_SIZE);
    assert_contains(host_shell("nirs-host decode s.nirs m").err, "The 84 bytes below its data");
}

Test(commands, a_calibration_file_gives_what_its_stretch_gives)
{
    const char *stretch = GOLDEN("field.bin") " --from 1300 --to 1340 --saturation 66";
    const char *direct = host_shell(TEXT(DECODE "%s", stretch)).out;
    assert_contains(direct, ",66.00,66.00,66.00,1.0000,75.00,75.00,");
    host_shell(TEXT("nirs-host calibrate " GOLDEN("field.nirs") " %s --out c", stretch));
    cr_assert_str_eq(host_shell(DECODE GOLDEN("field.bin") " --calibration=c").out, direct);
}
