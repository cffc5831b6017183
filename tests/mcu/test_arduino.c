// Arduino's own libraries, unmodified, against test devices.
#include <stdlib.h>

#include "sim/image/load.h"
#include "sim/mcu/devices.h"
#include "sim/sketch/sketch.h"
#include "tests/mcu/run.h"

#define BAUD 9600
#define BIT_CYCLES (CLOCK_HZ / BAUD)
#define READY_CYCLE (CLOCK_HZ / 10)
#define WIRE_ADDRESS_NACK 2

static arena_t arena;

static void end_test(void)
{
    run_end();
    arena_release(&arena);
}

TestSuite(arduino, .fini = end_test);

static void store(void *context, uint8_t byte, int64_t time_ns)
{
    (void)time_ns;
    *(uint8_t *)context = byte;
}

static uint8_t count_up(void *context, int64_t time_ns)
{
    (void)time_ns;
    return (*(uint8_t *)context)++;
}

static int answer(void *context, int64_t time_ns)
{
    (void)context, (void)time_ns;
    return 0x32;
}

static run_t *run_sketch(const char *chip)
{
    problem_t problem;
    setenv("XDG_CACHE_HOME", FIRMWARE_DIR "/cache", 1);
    unsetenv("BXFI_MAP"); // Criterion's, and not for the compiler
    sketch_t sketch = {.path = LIBRARIES_SKETCH, .chip = chip, .clock_hz = CLOCK_HZ};
    const char *path = sketch_build(&arena, &sketch, &(warnings_t){0}, &problem);
    const image_t *image = path ? image_load(&arena, path, &problem) : NULL;
    cr_assert_not_null(image, "%s", problem.message);
    return run_image(chip, image);
}

static void drive_frame(run_t *run, const char *pin, uint8_t byte)
{
    unsigned levels = (byte | 0x100U) << 1;
    for (int64_t bit = 0; bit < 10; bit++) {
        run_to_cycle(run, READY_CYCLE + bit * BIT_CYCLES);
        run_connect(run, pin, levels >> bit & 1 ? VCC_V : 0);
    }
}

static void expect_libraries_to_work(const char *chip, const char *select_pin,
                                     const char *soft_receive_pin, const char *soft_transmit_pin)
{
    uint8_t tally = 0;
    problem_t problem;
    run_t *run = run_sketch(chip);
    twi_device_t counter = {&tally, 0x57, .write = store, .read = count_up};
    spi_device_t answerer = {
        .select_pin = run_pin(run, select_pin), .exchange = answer, .peek = answer};
    cr_assert(mcu_attach_twi(run->mcu, mcu_twi_pins(run->mcu), &counter, &problem));
    cr_assert(mcu_attach_spi(run->mcu, mcu_spi_pins(run->mcu), &answerer, &problem));
    drive_frame(run, soft_receive_pin, 's');
    mcu_send_serial(run->mcu, 0, (const uint8_t *)"U", 1, BAUD);
    run_to_cycle(run, INT64_C(2) * READY_CYCLE);

    static const uint8_t expected[] = {WIRE_ADDRESS_NACK, 0, 7, 8, 0x32, 42, 's'};
    EXPECT_EQUAL(run, run->bytes.count, COUNT_OF(expected));
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        EXPECT_EQUAL(run, run->bytes.items[i].value, expected[i]);
    }
    // Every bit of a U is an edge.
    int64_t nine_bits = run_edge(run, soft_transmit_pin, 10) - run_edge(run, soft_transmit_pin, 1);
    EXPECT_BETWEEN(run, nine_bits / 9, BIT_CYCLES - 10, BIT_CYCLES + 10);
    EXPECT_EQUAL(run, run->warning_count, 0);
}

Test(arduino, wire_spi_eeprom_and_software_serial_work_on_an_uno)
{
    expect_libraries_to_work("atmega328p", "PB2", "PB0", "PB1");
}

Test(arduino, wire_spi_eeprom_and_software_serial_work_on_a_mega)
{
    expect_libraries_to_work("atmega2560", "PB0", "PB4", "PB5");
}
