#include <glob.h>

#include "models/units.h"
#include "tests/nirs-host/fixtures.h"

SCRATCH_SUITE(compiler);

static const char *code_of(const char *script)
{
    const program_t *program = compiled(script);
    const char *hex = "";
    for (size_t i = 0; i < program->size; i++) {
        hex = TEXT("%s%02X", hex, program->code[i]);
    }
    return hex;
}

static const char *repeated(const char *text, int count)
{
    return count ? TEXT("%s%s", text, repeated(text, count - 1)) : "";
}

Test(compiler, every_instruction_has_the_opcode_and_size_of_the_thesis)
{
    static const char *const cases[][2] = {
        {"PULSE 100 4 16 1024", "106404100400"},
        {"LED1 8 0 16", "900008000010"},
        {"LED2 1 2 3", "A00001000203"},
        {"LED3 0 0 1", "B00000000001"},
        {"LED4 0x100, $FFFF, 255", "C00100FFFFFF"},
        {"led5 1 0 1", "D00001000001"},
        {"LED6 1 0 1", "E00001000001"},
        {"TEMP 8 0 16", "200008000010"},
        {"Temperature 8 0 16", "200008000010"},
        {"TIME 0x07", "6007"},
        {"TIME second year", "6021"},
        {"DELAY 00 020 00", "30001400"},
        {"MEM 4 0x7FCB", "50047FCB"},
        {"MEMORY 1 0", "50010000"},
        {"SAMFREQ 100", "700064"},
        {"LEDFREQ 0950", "8003B6"},
        {"PORT 3", "F003"},
        {"ORG $B600\nBREAKENABLE\nWAITKEY\nEND", "020100"},
        {"END\nagain:\n  WAITKEY ; a\n\n# b\nLOOP Again 37 // c", "00014000010025"},
        {"a:WAITKEY\rLOOP 1 forever\r\n", "014000010000"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_assert_str_eq(code_of(cases[i][0]), cases[i][1]);
    }
}

Test(compiler, errors_name_the_file_the_line_and_the_cause)
{
    const char *const cases[][2] = {
        {"; nothing", "s.nirs:1: the script has no instructions"},
        {"END\r\n\r\nPLUSE 1", "s.nirs:3: unknown instruction \"PLUSE\"; did you mean \"PULSE\"?"},
        {"LED1 8 0", ":1: LED1 takes count, gap, averages, but has 2 operands"},
        {"LED1 1,000 0 1", "but has 4 operands"},
        {"END now", "END takes nothing"},
        {"LED1 0010 0 1", "LED1's count: 0010 could be decimal or hexadecimal; write 10 or 0x0010"},
        {"LED1 1F 0 1", "write hexadecimal as 0x1F"},
        {"LED1 -1 0 1", "\"-1\" is not a whole number"},
        {"SAMFREQ 12.5", "\"12.5\" is not a whole number"},
        {"LEDFREQ 1000", "LEDFREQ's frequency must be from 1 to 950, not 1000"},
        {"PORT 18446744073709551617", "must be from 1 to 4"},
        {"PULSE 100 3 16 1024", "slots must be 1, 2 or 4"},
        {"MEM 4 0x7FCC", "the data end at offset 0x7FCB"},
        {"TIME hours", "did you mean \"hour\"?"},
        {"a: WAITKEY\nLOOP a 65535", ":2: LOOP's count must be from 0 to 65534"},
        {"LOOP b 2\nb: END", ":1: there is no label \"b\" above this line"},
        {"a: END\nA: END", ":2: the label \"A\" is on line 1 already"},
        {"a: PORT 1\nLOOP a 0", ":2: this loop neither stores, measures nor waits"},
        {"a: WAITKEY\nb: WAITKEY\nLOOP a 2\nLOOP b 2", ":4: a loop must go back"},
        {TEXT("a: WAITKEY\n%s", repeated("LOOP a 2\n", 9)), "loops nest 8 deep at most"},
        {repeated("END\n", 513), ":513: the script outgrows the logger's 512 bytes"},
        {repeated("END ", 20), "too many words"},
        {"END\nORG 0", ":2: ORG must come first"},
        {"L00010000000000", "the upload line is damaged"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        program_t program;
        problem_t problem;
        cr_assert_not(program_compile(&program, test_arena(), "s.nirs", cases[i][0], &problem));
        assert_contains(problem.message, cases[i][1]);
    }
}

Test(compiler, the_listing_tells_what_the_field_programme_will_do)
{
    result_t result = host_shell("nirs-host compile " SOURCE(
        "scenarios/nirs-logger/scripts/field.nirs") " --listing - --bytes b --out u; wc -c b");
    assert_contains(result.out, "119  in this record, of which the memory holds 1101");
    assert_contains(result.out, "stores 119 bytes every 42.8 s");
    assert_contains(result.out, "The memory is full after about 13 h 27 min");
    assert_contains(result.out, "101 b");
    cr_assert_str_empty(result.err);
    cr_assert_arr_eq(compiled(read_text("u"))->code, read_text("b"), 101);
}

Test(compiler, the_summary_knows_each_fate_and_warns_of_slips)
{
    static const char *const cases[][2] = {
        {"a: TIME 1\nDELAY 0 1 0\nLOOP a 30", "It ends after about 0 h 30 min, having stored 30"},
        {"a: MEM 1 0\nTIME 1\nLOOP a 0", "never fills the memory"},
        {"WAITKEY", "and the waits for a key"},
        {"a: WAITKEY\nLOOP a 0\nTIME 1", "warning: s.nirs:3: the run never gets this far"},
        {"PORT 4\nLED1 1 0 1", "warning: s.nirs:2: port 4 is the thermometer's"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text("s.nirs", cases[i][0]);
        assert_contains(host_shell("nirs-host compile s.nirs").err, cases[i][1]);
    }
}

Test(compiler, the_uploads_that_scenarios_send_are_those_of_their_scripts)
{
    glob_t uploads;
    cr_assert_eq(glob(SOURCE("scenarios/nirs-logger/scripts/*.upload"), 0, NULL, &uploads), 0);
    for (size_t i = 0; i < uploads.gl_pathc; i++) {
        const char *upload = uploads.gl_pathv[i];
        const char *command =
            TEXT("nirs-host compile '%.*s.nirs'", (int)(strrchr(upload, '.') - upload), upload);
        cr_expect_str_eq(host_shell(command).out, read_text(upload),
                         "a stale upload; run: %s --out '%s'", command, upload);
    }
    globfree(&uploads);
}
