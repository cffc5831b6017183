#include <elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/file.h"
#include "sim/image/load.h"
#include "tests/mcu/run.h"

static arena_t arena;
static problem_t problem;

static void release(void)
{
    arena_release(&arena);
}

TestSuite(image, .fini = release);

static const char *path_of(const char *build)
{
    return arena_printf(&arena, FIRMWARE_DIR "/variables.%s.elf", build);
}

static const image_t *load(const char *build)
{
    const image_t *image = image_load(&arena, path_of(build), &problem);
    cr_assert_not_null(image, "%s", problem.message);
    return image;
}

static file_contents_t contents_of(const char *build)
{
    file_contents_t file;
    cr_assert(file_read(&arena, path_of(build), 1 << 20, &file, &problem));
    return file;
}

static const image_t *load_bytes(const char *bytes, size_t size)
{
    char path[] = FIRMWARE_DIR "/altered-XXXXXX";
    int descriptor = mkstemp(path);
    if (descriptor < 0 || write(descriptor, bytes, size) != (ssize_t)size) {
        cr_assert_fail("cannot write %s", path);
    }
    close(descriptor);
    const image_t *image = image_load(&arena, path, &problem);
    unlink(path);
    return image;
}

static void expect_refusal(const char *bytes, size_t size, const char *cause)
{
    cr_assert_null(load_bytes(bytes, size));
    expect_contains(problem.message, "altered-");
    expect_contains(problem.message, cause);
}

Test(image, variables_have_source_names_and_types_in_every_kind_of_build)
{
    static const char *const builds[] = {"dwarf", "stabs", "lto", "cpp"};
    static const image_variable_t expected[] = {
        {"armed", .size = 1, VARIABLE_BOOL},     {"balance", .size = 4, VARIABLE_SIGNED},
        {"count", .size = 1, VARIABLE_SIGNED},   {"direction", .size = 2, VARIABLE_SIGNED},
        {"gain", .size = 4, VARIABLE_FLOAT},     {"history", .size = 3, VARIABLE_AGGREGATE},
        {"level", .size = 1, VARIABLE_UNSIGNED}, {"offset", .size = 2, VARIABLE_SIGNED},
        {"total", .size = 4, VARIABLE_UNSIGNED},
    };
    for (size_t build = 0; build < COUNT_OF(builds); build++) {
        const image_t *image = load(builds[build]);
        for (size_t i = 0; i < COUNT_OF(expected); i++) {
            const image_variable_t *found = variable_named(image, expected[i].name);
            cr_expect(found->size == expected[i].size && found->type == expected[i].type,
                      "%s: %s has size %u, type %d", builds[build], found->name, found->size,
                      found->type);
            cr_expect(i == 0 || found > variable_named(image, expected[i - 1].name), "not sorted");
        }
        cr_expect_not_null(image_function_named(image, "loop"), "%s", builds[build]);
    }
}

Test(image, it_knows_its_chip_notes_and_functions)
{
    const image_t *image = load("dwarf");
    cr_expect_str_eq(image->chip, "atmega328p");
    cr_expect_str_eq(image->setting_notes, "gain: how loud\n");
    cr_expect_geq(image->data_end, 0x100 + 22);
    const image_function_t *loop = image_function_named(image, "loop");
    cr_expect_eq(image_function_at(image, loop->address + loop->size - 1), loop);
    cr_expect_neq(image_function_at(image, loop->address + loop->size), loop);
    cr_expect_null(image_function_named(image, "setup"));
}

Test(image, initial_values_reach_ram, .fini = run_end)
{
    run_t *run = run_image("atmega328p", load("dwarf"));
    run_to_cycle(run, 2000);
    cr_expect_eq(run_read(run, "offset"), 0xFFFD);
}

Test(image, a_stripped_file_has_the_same_program)
{
    const image_t *stripped = load("stripped");
    const image_t *full = load("dwarf");
    cr_expect_eq(stripped->variable_count, 0);
    cr_assert_eq(stripped->flash_size, full->flash_size);
    cr_expect_arr_eq(stripped->flash, full->flash, full->flash_size);
}

Test(image, other_files_are_refused_with_the_cause)
{
    expect_refusal("", 0, "empty");
    expect_refusal("void setup() {}", 15, "not an ELF");
    file_contents_t file = contents_of("object");
    expect_refusal(file.bytes, file.size, "object file");
    file = contents_of("dwarf");
    file.bytes[offsetof(Elf32_Ehdr, e_machine)] = EM_ARM;
    expect_refusal(file.bytes, file.size, "another processor");
    file = contents_of("dwarf");
    file.bytes[sizeof(Elf32_Ehdr) + offsetof(Elf32_Phdr, p_paddr) + 2] = 0x10;
    expect_refusal(file.bytes, file.size, "too big");
}

Test(image, a_truncated_file_is_refused)
{
    file_contents_t file = contents_of("dwarf");
    for (size_t size = SELFMAG; size < file.size; size += 37) {
        expect_refusal(file.bytes, size, "truncated");
    }
    expect_refusal(file.bytes, file.size - 1, "truncated");
}

Test(image, a_damaged_file_is_refused_or_stays_within_bounds)
{
    uint32_t state = 1;
    for (int round = 0; round < 1000; round++) {
        file_contents_t file = contents_of(round % 2 ? "cpp" : "stabs");
        for (int i = 0; i < 20; i++) {
            state = state * 1664525 + 1013904223;
            file.bytes[(state >> 4) % file.size] = (char)(state >> 24);
        }
        const image_t *image = load_bytes(file.bytes, file.size);
        for (size_t i = 0; image && i < image->variable_count; i++) {
            cr_assert_leq(image->variables[i].address + image->variables[i].size, image->data_end);
        }
        release();
    }
}

static void expect_misfit(const char *chip, image_t image, const char *cause)
{
    mcu_settings_t settings = {chip, CLOCK_HZ, .vcc_v = VCC_V};
    cr_assert_null(mcu_create(&arena, &settings, &image, &(mcu_host_t){0}, &problem));
    expect_contains(problem.message, cause);
}

Test(image, it_must_suit_the_chip)
{
    const image_t *image = load("dwarf");
    expect_misfit("atmega2560", *image, "variables.dwarf.elf: compiled for the atmega328p");
    expect_misfit("z80", *image, "no chip named \"z80\"");
    expect_misfit("atmega328p", (image_t){"a.elf", .flash_size = 32769}, "32768 of flash");
    expect_misfit("atmega328p", (image_t){"a.elf", .eeprom_size = 1025}, "EEPROM");
    expect_misfit("atmega328p", (image_t){"a.elf", .data_end = 0x901}, "RAM");
}
