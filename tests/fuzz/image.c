// ELF and Intel HEX files, and a few milliseconds of whatever program they hold.
#include "sim/image/inlined.h"
#include "sim/image/load.h"
#include "sim/run/power_on.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    arena_t arena = {0};
    problem_t problem;
    file_contents_t file = {arena_copy(&arena, (const char *)data, size), size};
    const image_t *image = image_parse(&arena, "fuzzed", file, &problem);
    if (image) {
        image_inlined_at(image, 0x100, problem.message, sizeof problem.message);
        warnings_t *warnings = ARENA_NEW(&arena, warnings_t);
        timeline_t *timeline = timeline_create(&arena, 250000, warnings);
        mcu_settings_t chip = {image_guess_chip(image), 16000000, .vcc_v = 5};
        rig_t *rig = rig_create(&arena, timeline, warnings);
        if (node_power_on(rig, "", &chip, image, &problem)) {
            rig_start(rig, 500000);
            rig_run_until(rig, NEVER_NS, false, &problem);
        }
    }
    arena_release(&arena);
    return 0;
}
