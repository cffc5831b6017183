#include "sim/sweep/journal.h"
#include "tests/study/swept.h"

SCRATCH_SUITE(resume);

#define STUDY SWEEP "--draw " LEVEL "=uniform:0:4 --samples 20 --jobs 2 "

// Nobody reads the pipe, so the sweep cannot finish however late the signal comes.
#define START_ENDLESS                                                                              \
    "mkfifo pipe; env --default-signal=INT " STUDY "--out a.csv --html pipe & "                    \
    "until [ $(cat *.partial 2>/dev/null | wc -l) -ge 3 ]; do sleep 0.01; done; "

// The limit on file size tears a row, and stops the sweep as a full disk would.
static void break_off(const char *options)
{
    assert_refused(TEXT("ulimit -f 1; " STUDY "--out a.csv %s", options), "cannot write");
}

static void assert_resumes(void)
{
    cr_assert_str_eq(read_text("a.csv"), "old");
    assert_contains(succeed(STUDY "--out a.csv").err, "resuming: ");
    cr_assert_str_eq(read_text("a.csv"), succeed(STUDY "--out -").out);
    cr_assert_str_eq(shell("ls | grep partial").out, "");
}

static void prepare(void)
{
    write_swept();
    write_text("a.csv", "old");
}

Test(resume, after_an_interrupt, .timeout = 120)
{
    prepare();
    result_t result = shell(START_ENDLESS "while kill -INT $! 2>/dev/null; do sleep 0.05; done");
    assert_contains(result.err, "of 20 cases; the same command resumes");
    assert_resumes();
}

Test(resume, after_a_kill_and_not_while_the_first_still_runs, .timeout = 120)
{
    prepare();
    result_t result = shell(START_ENDLESS STUDY "--out a.csv; kill -9 $!; wait $!");
    cr_assert_eq(result.status, 128 + 9);
    assert_contains(result.err, "the same sweep is running already");
    assert_resumes();
}

Test(resume, after_a_torn_line_and_a_damaged_one)
{
    prepare();
    break_off("");
    succeed("sed -i '1s/ed,/ex,/' *.partial; printf '0123 7,1' >>$(ls *.partial)");
    assert_resumes();
}

Test(resume, never_from_another_sweep_or_from_before_a_change)
{
    static const char *const changes[][2] = {
        {"true", "--draw-seed 2"}, {"true", "--set duration_s=0.02"},
        {"true", "--shard 1/1"},   {"sed -i 's/\"max\": 2/\"max\": 3/' base.json", ""},
        {"echo 2,2 >>r.csv", ""},  {"cp " TEST_IMAGE("ticker.elf") " f.elf", ""},
    };
    write_swept();
    succeed("mv s.json base.json; cp " TEST_IMAGE("idle.elf") " f.elf");
    write_text("r.csv", "time_s,x\n0,1\n1,1\n");
    write_json("s.json", "{'extends': 'base.json', 'firmware': 'f.elf',"
                         " 'environment': {'gz': {'recording': 'r.csv', 'channel': 'x'}}}");
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        break_off("");
        const char *err =
            succeed(TEXT("%s; " STUDY "--out a.csv %s; rm *.partial", changes[i][0], changes[i][1]))
                .err;
        assert_contains(err, "is from another sweep, or from before a change");
        cr_assert(!strstr(err, "resuming"), "%s %s", changes[i][0], changes[i][1]);
    }
}

Test(resume, a_file_that_changes_meanwhile_stops_the_sweep, .timeout = 120)
{
    write_swept();
    assert_refused(SWEEP "--vary seed=1:1000000 --out a.csv & "
                         "until [ -s *.partial ]; do sleep 0.01; done; echo >>s.json; wait $!",
                   "s.json: changed during the sweep");
}

Test(resume, a_case_whose_process_died_is_a_row, .timeout = 120)
{
    write_swept();
    result_t result =
        succeed(SWEEP "--vary duration_s=0.01,1e6 --jobs 1 --out a.csv & "
                      "until [ -s *.partial ] && child=$(pgrep -P $!); do sleep 0.01; "
                      "done; kill -9 $child; wait $!");
    assert_contains(result.out, "2 cases: 1 passed, 1 died");
    assert_contains(read_text("a.csv"), "\n2,1e6,died,the process that ran it died: Killed,,,,\n");
}

Test(resume, a_row_that_is_not_for_good_is_done_again)
{
    problem_t problem;
    arena_t arena = {0};
    journal_t *journal = journal_open(&arena, "j", 7, 2, &problem);
    cr_assert(journal_add(journal, 1, "2,kept", true, &problem) &&
              journal_add(journal, 0, "1,died", false, &problem));
    cr_assert_str_eq(journal_row(journal, 0, &problem), "1,died");
    arena_release(&arena);
    journal = journal_open(test_arena(), "j", 7, 2, &problem);
    cr_assert(!journal_has(journal, 0));
    cr_assert_str_eq(journal_row(journal, 1, &problem), "2,kept");
}
