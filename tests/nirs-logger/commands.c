// The logger's serial commands.
#include "firmware/nirs-logger/format/lines.h"
#include "tests/nirs-logger/terminal.h"

SCRATCH_SUITE(commands);

#define STAMP "603F" // stores the whole time

// Types each entry when the logger has had time for the one before.
static terminal_t *converse(double pause_s, const char *const *entries)
{
    const char *actions = "";
    double time_s = 0.4;
    for (; *entries; entries++, time_s += pause_s) {
        actions = TEXT("%s%s", actions, type_at(time_s, *entries));
    }
    return terminal_run(terminal_open(STEADY_BOARD(""), time_s, actions));
}
#define CONVERSE(pause_s, ...) converse(pause_s, (const char *[]){__VA_ARGS__, NULL})

Test(commands, it_greets_and_hears_a_key_sent_during_the_greeting)
{
    const char *text = terminal_run(terminal_open(STEADY_BOARD(""), 1, type_at(0.01, "t")))->text;
    assert_contains(text, "NIRS logger\n");
    assert_contains(text, "status 54\npointer 01 0000\n> t\n00-01-01 00:00:00\n");
}

Test(commands, a_script_is_listed_as_it_was_loaded_and_outlasts_the_power)
{
    const char *actions = TEXT("%s {'action': 'power_cut', 'at_s': 1, 'for_s': 0.1}, %s",
                               type_at(0.4, upload("f0 02 603f")), type_at(2, "O"));
    const char *text = terminal_run(terminal_open(STEADY_BOARD(""), 3, actions))->text;
    assert_contains(text, "loaded 4 bytes\n");
    // The CRC is from zlib.
    assert_contains(text, "> O\nL0004F002603F123B8330\n");
}

Test(commands, a_script_torn_by_a_power_cut_counts_as_none)
{
    const char *actions = TEXT("%s%s {'action': 'power_cut', 'at_s': 1.045, 'for_s': 0.1}, %s",
                               type_at(0.4, upload("6001 6001 6001")),
                               type_at(1, upload("6002 6002 6002")), type_at(2, "G"));
    const char *text = terminal_run(terminal_open(STEADY_BOARD(""), 3, actions))->text;
    assert_contains(text, "> G\nerror: no script\n");
}

// Each character of the upload in turn is changed, lost or turned into an end of line. What is left
// of the line, and the G that follows, must not be obeyed.
Test(commands, a_damaged_upload_is_refused_and_nothing_runs)
{
    const char *good = upload("F002603F");
    const char *entries[100] = {upload(STAMP)};
    size_t count = 1;
    for (int at = 0; good[at] != '\\'; at++) {
        const char *damage[] = {good[at] == 'E' ? "F" : "E", "", "\\r"};
        for (size_t i = at == 0; i < 3; i++) {
            entries[count++] = TEXT("%.*s%s%sG", at, good, damage[i], &good[at + 1]);
        }
    }
    entries[count] = "O";
    const char *text = converse(0.3, entries)->text;
    cr_assert_eq(count_occurrences(text, "error: "), count - 1, "%s", text);
    cr_assert(!strstr(text, "started"));
    assert_contains(text, "> O\nL0002" STAMP);
}

Test(commands, bad_byte_code_is_refused_with_its_place)
{
    const char *text = CONVERSE(0.4, upload("6001 03"), upload("F005"), upload("6001 9000"),
                                upload("6001 4000010000"), upload("F001 4000020000"), "G")
                           ->text;
    assert_contains(text, "error: unknown opcode at 0002\n");
    assert_contains(text, "error: operand out of range at 0000\n");
    assert_contains(text, "error: missing operand at 0002\n");
    assert_contains(text, "error: bad loop target at 0002\n");
    assert_contains(text, "error: loop does nothing at 0002\n");
    assert_contains(text, "error: no script\n");
}

Test(commands, a_script_can_be_edited_filled_and_erased)
{
    const char *text = CONVERSE(2, upload(STAMP), "M 0001 01 F0 02\\rO", "M0005 00\\r",
                                "M0002 FF\\rG", "F00\\rG", "M01FF 0000\\r", "E\\rO")
                           ->text;
    assert_contains(text, "> O\nL00046001F002");
    cr_assert_eq(count_occurrences(text, "error: beyond the script\n"), 2);
    assert_contains(text, "> G\nerror: unknown opcode at 0002\n");
    assert_contains(text, "loaded 512 bytes\n> G\nstarted");
    assert_contains(text, "erased\n> O\nerror: no script\n");
}

Test(commands, bad_arguments_change_nothing)
{
    const char *text = CONVERSE(0.3, "P01\\r", "P01000000\\r", "P01 00x0\\r", "P05 0000\\r",
                                "P04 7FCC\\r", "P02 0000\\u001b", "?", "H")
                           ->text;
    assert_contains(text, "error: too few digits\n");
    assert_contains(text, "error: too many digits\n");
    assert_contains(text, "error: not a hexadecimal digit\n");
    cr_assert_eq(count_occurrences(text, "error: the pointer goes from"), 2);
    assert_contains(text, "error: abandoned\n");
    assert_contains(text, "error: unknown command");
    assert_contains(text, "status 55\npointer 01 0000\n");
}

Test(commands, the_clock_takes_only_times_that_exist)
{
    const char *text = CONVERSE(0.5, "S 99 02 29 000000\\r", "S 99 13 01 000000\\r",
                                "S 99 00 01 000000\\r", "S 99 11 22 240000\\r",
                                "S 99 11 22 00000A\\r", "S 96 02 29 23 59 59\\r", "", "", "T")
                           ->text;
    cr_assert_eq(count_occurrences(text, "error: no such time"), 5);
    assert_contains(text, "> T\n96-03-01 00:00:00\n");
}

static const char *raw_output(const char *actions)
{
    terminal_open(STEADY_BOARD(""), 2, actions);
    cr_assert_eq(shell("vitalrig run s.json --serial out.txt").status, 0);
    return read_text("out.txt");
}

Test(commands, the_status_byte_governs_echo_and_line_feeds)
{
    assert_contains(raw_output(type_at(0.4, "UA8\\rT")), "status 28\r\n> \r00-01-01 00:00:00\r> ");
}

Test(commands, write_through_can_be_switched_off)
{
    const char *text = CONVERSE(0.5, "W", TEXT("%sG", upload(STAMP)))->text;
    assert_contains(text, "status 44\n");
    assert_contains(text, "stopped: end of script");
    cr_assert(!strchr(text, WRITE_THROUGH_MARK));
}

Test(commands, a_script_loads_at_300_baud_and_the_rate_swaps_back)
{
    const char *actions = TEXT("{'action': 'send', 'at_s': 0.4, 'baud': 7812, 'text': 'B'},"
                               "{'action': 'send', 'at_s': 1, 'baud': 300, 'text': '%sB'},"
                               "{'action': 'send', 'at_s': 4, 'baud': 7812, 'text': 'G'},",
                               upload(STAMP));
    const char *text = terminal_run(terminal_open(STEADY_BOARD(""), 5, actions))->text;
    assert_contains(text, "status 56\n");
    assert_contains(text, "loaded 2 bytes\n> B\nstatus 54\n> G\nstarted");
}

Test(commands, the_dump_is_what_was_written_through_also_across_chips)
{
    terminal_t *terminal = CONVERSE(2, "P01 7FE1\\r", TEXT("%sG", upload("20 0028 0000 01")), "D");
    const uint8_t *dumped = terminal_memory(terminal, DUMP_MARK);
    assert_contains(terminal->text, "dump done\n");
    cr_assert_arr_eq(dumped, terminal_memory(terminal, WRITE_THROUGH_MARK), MEMORY_SIZE);
    ledger_t ledger = ledger_of(dumped);
    cr_assert(ledger.origin == 0x7FE1 && ledger.stored == 80 && ledger.end == 0x7FE1 + 80);
    cr_assert_eq(ledger.data_check, (uint16_t)bytes_crc(0, dumped, ledger.end));
    cr_assert_eq(word_at(dumped, 0x7FFF), 3277);
}

Test(commands, a_last_byte_of_ff_is_dumped_though_it_is_alone_on_its_line)
{
    const char *board = "'board': {'extends': 'nirs-logger', 'parts': {'adc': {'ch3': 4.0613}}}";
    const char *actions = TEXT(
        "%s%s", type_at(0.4, TEXT("P01001F\\r%sG", upload("20 0001 0000 01"))), type_at(2, "D"));
    terminal_t *terminal = terminal_run(terminal_open(board, 2.5, actions));
    cr_assert_eq(word_at(terminal_memory(terminal, WRITE_THROUGH_MARK), 0x1F), 0x0CFF);
    assert_contains(terminal->text, "\n:000020FF");
}

Test(commands, a_run_is_kept_through_a_power_cut_until_it_is_given_up)
{
    const char *actions = TEXT("%s {'action': 'power_cut', 'at_s': 1, 'for_s': 0.1}, %s%s",
                               start_script(STAMP), type_at(2, "G"), type_at(3, "P010000\\rG"));
    terminal_t *terminal = terminal_run(terminal_open(STEADY_BOARD(""), 4, actions));
    assert_contains(terminal->text, "pointer 01 0006\n> G\nerror: the memory holds a run");
    cr_assert_eq(count_occurrences(terminal->text, "started"), 2);
}

Test(commands, erasing_gives_up_the_run_and_leaves_nothing_to_dump)
{
    const char *text = CONVERSE(2.5, TEXT("%sG", upload(STAMP)), "IFF\\r", "D", "G")->text;
    assert_contains(text, "filled\n> D\ndump done\n> G\nstarted");
}

Test(commands, escape_ends_a_fill_and_a_dump)
{
    const char *text = CONVERSE(0.7, "I5A\\r", "\\u001b", "D", "\\u001b")->text;
    cr_assert_eq(count_occurrences(text, "error: abandoned\n"), 2, "%s", text);
    assert_contains(text, "> D\n:0000005A5A5A5A");
}

Test(commands, a_rehearsal_starts_anywhere_and_stores_nothing)
{
    terminal_t *terminal =
        CONVERSE(2, upload("6001 20 0001 0000 01"), "R0001\\r", "WR0002\\r", "D");
    assert_contains(terminal->text, "error: no instruction starts there\n");
    cr_assert_eq(word_at(terminal_memory(terminal, WRITE_THROUGH_MARK), 0), 3277);
    assert_contains(terminal->text, "> D\ndump done\n");
}
