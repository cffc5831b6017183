#include "tests/study/swept.h"

SCRATCH_SUITE(sweep);

Test(sweep, a_grid_gives_a_row_for_each_case_whatever_the_number_of_jobs)
{
    write_swept();
    const char *command = SWEEP "--vary " LEVEL "=-0.5,2.5 --vary seed=1:2 --out ";
    cr_assert_str_eq(succeed(TEXT("%s a.csv --jobs 3", command)).out,
                     "4 cases: 2 passed, 2 failed\n  failures only at " LEVEL " = 2.5\n");
    const char *table = read_text("a.csv");
    assert_contains(table, "case," LEVEL ",seed,status,message,warnings,range A0.passed,"
                           "range A0.min,range A0.max\n1,-0.5,1,passed,");
    assert_contains(table, "\n4,2.5,2,failed,\"range A0: 2.5 to 2.5 V; first outside");
    assert_contains(table, ",0,2.5,2.5\n");
    cr_assert_str_eq(succeed(TEXT("%s - --jobs 1", command)).out, table);
    cr_assert_str_eq(shell("LC_ALL=C ls -A").out, ".err\n.out\na.csv\ns.json\n");
}

Test(sweep, the_summary_says_where_the_failures_lie_and_a_page_needs_no_table)
{
    write_swept();
    cr_assert_str_eq(succeed(SWEEP "--set expect.0.min=0.5 --vary " LEVEL "=0:5 --html a.html").out,
                     "6 cases: 2 passed, 4 failed\n  failures only at " LEVEL " = 0, 3 to 5\n");
    assert_contains(read_text("a.html"), "<svg");
    cr_assert_str_eq(shell("LC_ALL=C ls -A").out, ".err\n.out\na.html\ns.json\n");
}

Test(sweep, a_row_has_the_figures_of_a_run_with_its_values)
{
    const char *scenario =
        SOURCE("scenarios/gloc-detector/loose-components.json") " --set duration_s=2 "
                                                                "--set 'expect=[{\"check\": "
                                                                "\"range\", \"signal\": "
                                                                "\"low_pass_1\", \"min\": -99}]'";
    const char *path = "board.blocks.low_pass_1.c_tolerance_pct";
    succeed(TEXT("vitalrig sweep %s --draw %s=uniform:1:40 --draw seed=whole:2:999 --samples 2 "
                 "--out a.csv",
                 scenario, path));
    succeed(TEXT("tail -1 a.csv | { IFS=, read -r _ value seed _ _ _ _ _ max; test -n \"$max\" && "
                 "vitalrig run %s --set %s=$value --seed $seed --json - | grep -F \"$max\"; }",
                 scenario, path));
}

Test(sweep, crashes_and_refused_values_are_rows)
{
    write_swept();
    result_t result = succeed(SWEEP "--vary duration_s=-1,0.1 --vary firmware=" TEST_IMAGE(
        "wild_jump.elf") ",missing.elf," TEST_IMAGE("idle.elf") " --out a.csv");
    assert_contains(result.out, "6 cases: 1 passed, 1 crashed, 4 refused\n  first crashed: case 4");
    assert_contains(result.err, "warning: some cases will be refused");
    const char *table = read_text("a.csv");
    assert_contains(table, "idle.elf,bad_input,'--vary duration_s: -1 is out of range");
    assert_contains(table, "wild_jump.elf,crashed,");
    assert_contains(table, ",,,,\n5,0.1,missing.elf,bad_input,");
    assert_contains(table, "idle.elf,passed,,,1,1,1\n");
}

Test(sweep, every_kind_of_check_has_its_columns_and_text_stays_text)
{
    write_swept();
    write_json("t.json",
               "{'extends': 's.json', 'expect': ["
               "{'check': 'count', 'signal': 'subject.beat', 'max': 5, 'name': '=A1, \\'x\\'\\ny'},"
               "{'check': 'first', 'signal': 'subject.beat', 'max_s': 1, 'name': 'c'},"
               "{'check': 'text', 'signal': 'serial', 'regex': 'x', 'name': 'c'},"
               "{'check': 'tracks', 'signal': 'A0', 'truth': 3, 'max_mae': 1, 'name': 't'},"
               "{'check': 'matches', 'signal': 'subject.beat', 'truth': 'subject.breath',"
               " 'within_s': 0.1, 'min_f1': 1, 'name': 'm'}]}");
    const char *table =
        succeed(
            "vitalrig sweep t.json --vary 'name=@x,\"a,\\nb\"' --vary expect.3.name=t,u --out -")
            .out;
    assert_contains(table,
                    ",\"'=A1, \"\"x\"\"|y.passed\",\"'=A1, \"\"x\"\"|y.count\",c.passed,c.time_s,"
                    "c #2.passed,c #2.time_s,t.passed,t.mae,t.rms,t.max_error,t.bias,t.coverage,"
                    "m.passed,m.f1,m.paired,m.missed,m.extra,m.lag_s,u.passed,u.mae,");
    assert_contains(table, "\n2,'@x,u,failed,");
    assert_contains(table, ",0,2,2,2,-2,1\n3,\"a,|b\",t,");
    cr_assert_eq(count_occurrences(table, "\n"), 5);
}

Test(sweep, mistakes_are_refused_before_any_run)
{
    write_swept();
    static const char *const mistakes[][2] = {
        {"--out a.csv", "nothing is varied"},
        {"--vary seed=1,2", "give --out FILE.csv, --html FILE or both"},
        {"--vary seed=1,2 --shard 1/2", "give --out"},
        {"seed=1,2 --out a.csv", "put --vary or --set before it"},
        {"--vary heart_rate_bpm=60,90 --out a.csv", "did you mean \"subject.heart_rate_bpm\"?"},
        {"--vary subject.heart_rate_bpm=60-90 --out a.csv", "a range is FROM:TO:STEP"},
        {"--vary subject.heart_rate_bpm=60..90 --out a.csv", "a range is FROM:TO:STEP"},
        {"--vary subject.heart_rate=1:9 --out a.csv", "did you mean \"heart_rate_bpm\""},
        {"--vary seed=1,2 --draw seed=whole:1:2 --out a.csv", "varied twice"},
        {"--vary seed=1,2 --seed 3 --out a.csv", "--seed fixes the same path"},
        {"--vary seed=1:1001 --vary " LEVEL "=1:1000 --out a.csv", "1001000 cases; the limit"},
        {"--draw seed=whole:1:9 --out a.csv", "--draw needs --samples"},
        {"--vary seed=1,2 --samples 2 --out a.csv", "--samples needs --draw"},
        {"--vary seed=1,2 --shard 0/2 --out a.csv", "I from 1 to N"},
        {"--vary seed=1,2 --shard 1/2 --out a.csv --html a.html", "give it to `vitalrig merge`"},
        {"--vary seed=1,2 --out s.json", "will not write over it"},
        {"--vary seed=1,2 --out a.csv --html no/a.html", "no/a.html: cannot write"},
        {"--vary seed=1,2 --out a.csv --html a.csv", "is named for two outputs"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        // A case that did start would run for hours.
        assert_refused(TEXT(SWEEP "--set duration_s=1e6 %s", mistakes[i][0]), mistakes[i][1]);
    }
    cr_assert_str_eq(shell("LC_ALL=C ls -A").out, ".err\n.out\ns.json\n");
}

Test(sweep, all_cases_share_one_image_of_a_sketch)
{
    write_swept();
    write_text("a.ino", "volatile int n;\nvoid setup() { n++; }\nvoid loop() {}\n");
    succeed(SWEEP "--firmware a.ino --vary firmware.set.n=1:6 --jobs 3 --out a.csv");
    cr_assert_eq(count_occurrences(read_text("a.csv"), ",passed,"), 6);
    cr_assert_str_eq(shell("find $XDG_CACHE_HOME -name '*.elf' | wc -l").out, "1\n");
    succeed("touch mark; " SWEEP "--firmware a.ino --vary firmware.set.n=1:2 --out b.csv");
    cr_assert_str_empty(shell("find $XDG_CACHE_HOME -newer mark").out);
}
