#include "tests/study/swept.h"

SCRATCH_SUITE(shards);

#define STUDY SWEEP "--vary name=a,b --draw " LEVEL "=normal:2:0.5 --samples 5 "

Test(shards, from_gnu_parallel_merge_into_the_unsharded_table_and_page)
{
    write_swept();
    succeed(STUDY "--out whole.csv --html whole.html");
    succeed("HOME=$PWD parallel " STUDY "--jobs 1 --shard {}/3 --out part-{}.csv ::: $(seq 3)");
    assert_contains(
        succeed("vitalrig merge part-3.csv part-1.csv part-2.csv --out a.csv --html a.html").out,
        "10 cases: ");
    succeed("cmp whole.csv a.csv && cmp whole.html a.html");
    cr_assert_eq(count_occurrences(read_text("part-1.csv"), "\n"), 2 + 4);
}

Test(shards, may_be_empty_come_from_another_folder_and_hold_any_text)
{
    write_swept();
    const char *study = SWEEP "--vary 'name=\"<b>\\\",=1\\n\",-x' ";
    succeed(TEXT("%s --out whole.csv --html whole.html", study));
    succeed(TEXT("for i in 1 2 3; do mkdir $i; cp s.json $i; "
                 "(cd $i; %s --shard $i/3 --out part.csv); done",
                 study));
    succeed("vitalrig merge */part.csv --out a.csv --html a.html");
    succeed("cmp whole.csv a.csv && cmp whole.html a.html");
}

Test(shards, that_are_missing_doubled_foreign_or_damaged_are_refused_by_name)
{
    write_swept();
    succeed("for i in 1 2 3; do " STUDY "--shard $i/3 --out $i; done; cp 2 copy; " STUDY
            "--shard 2/4 --out fourth; " STUDY "--shard 2/3 --draw-seed 2 --out other; "
            "head -c -3 2 >torn; sed 4d 2 >gap; cat 2 2 >twice; sed 2s/min/x/ 2 >renamed; "
            "echo >>s.json; " STUDY "--shard 2/3 --out later");
    static const char *const mistakes[][2] = {
        {"2", "2 of the 3 shards are missing: 1,3"},
        {"1 2 copy 3", "copy: is shard 2/3, and so is 2"},
        {"1 fourth 3", "fourth: is one of 4 shards, but 1 is one of 3"},
        {"1 other 3", "other: is from another sweep than 1"},
        {"1 later 3", "later: is from another sweep than 1"},
        {"1 torn 3", "torn:5: expected the row of case 8"},
        {"1 gap 3", "gap:4: expected the row of case 5"},
        {"1 twice 3", "twice:6: expected the end"},
        {"1 renamed 3", "renamed:2: expected the same columns"},
        {"1 s.json", "s.json: is not a shard"},
        {"1 2 3 --html 3", "3: is one of the files to merge"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        assert_refused(TEXT("vitalrig merge %s --out a.csv", mistakes[i][0]), mistakes[i][1]);
    }
    succeed("test ! -e a.csv");
}
