#include "sim/document/save.h"
#include "tests/support/support.h"

SCRATCH_SUITE(built_in);

#define NAME "gloc-detector/pulse-stops"

Test(built_in, a_name_goes_wherever_a_file_does)
{
    result_t result = shell("vitalrig run " NAME " --json by-name.json && vitalrig list " NAME
                            " && vitalrig check " NAME ".json gloc-detector/pilot");
    cr_assert_eq(result.status, 0, "%s", result.err);
    assert_contains(result.out, "PASS  3 of 3");
    assert_contains(result.out, "Signals of " NAME);
    assert_contains(result.out, "\ngloc-detector/pilot/protected.json: ok\n");
    assert_contains(read_text("by-name.json"), "\"file\": \"" NAME "\"");

    write_json("mine.json", "{'extends': '" NAME "', 'name': 'Mine'}");
    assert_contains(shell("vitalrig test mine.json " NAME).out, "2 passed, 0 failed");
}

Test(built_in, the_list_has_every_shipped_scenario)
{
    const char *shipped =
        shell("cd " SOURCE("scenarios") " && find * -name '[!_]*.json' | "
                                        "grep -v '^boards/\\|^maps/\\|^presets/\\|^trials/' "
                                        "| sed 's/.json$//' | LC_ALL=C sort")
            .out;
    const char *listed =
        shell("vitalrig list scenarios | awk '$1 ~ \"/\" { print $1 }' | LC_ALL=C sort").out;
    assert_contains(listed, NAME "\n");
    cr_assert_str_eq(listed, shipped, "is a folder missing from scenarios/meson.build?");
}

Test(built_in, a_real_file_comes_first)
{
    shell("mkdir gloc-detector");
    write_json(NAME ".json", "{'a copy': 1}");
    write_json("heir.json", "{'extends': '" NAME "'}");
    assert_contains(shell("vitalrig run " NAME).err, "a copy");
    assert_contains(shell("vitalrig run heir.json").err, "a copy");
    assert_contains(shell("vitalrig test gloc-detector").out, "a copy");
    write_json(NAME, "{'the very name': 1}");
    assert_contains(shell("vitalrig run " NAME).err, "the very name");
    cr_assert_eq(
        shell("ln -s nowhere gloc-detector/steady && vitalrig check gloc-detector/steady").status,
        2);
}

Test(built_in, a_wrong_name_gets_a_hint)
{
    write_json("heir.json", "{'extends': 'gloc-detector/pulse-stop'}");
    const char *commands[] = {"run gloc-detector/pulse-stop", "test gloc-detector/pulse-stop",
                              "list gloc-detector/pulse-stop", "run heir.json"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        result_t result = shell(TEXT("vitalrig %s", commands[i]));
        cr_assert_eq(result.status, 2);
        assert_contains(result.err, "did you mean \"" NAME "\"?");
    }
    cr_assert_eq(shell("vitalrig check gloc-detector/../boards/uno").status, 2);
    cr_assert_eq(shell("vitalrig check ./" NAME).status, 2);
}

Test(built_in, a_saved_scenario_extends_it_by_name)
{
    override_t change = {"--set", "seed", .value = "7"};
    scenario_request_t request = {
        .path = NAME, .library = BUILD_DIR, .overrides = &change, .override_count = 1};
    cr_assert(document_save(&request, "saved.json", &(problem_t){""}));
    cr_assert_str_eq(read_text("saved.json"),
                     "{\n  \"extends\": \"" NAME ".json\",\n  \"seed\": 7\n}\n");
}
