// This suite is a user of the shared library: it sees nothing of the rig but vitalrig.h.
#pragma once

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <vitalrig.h>

#define TEST_IMAGE(name) BUILD_DIR "/tests/firmware/" name

// Each test runs in an empty folder of its own, with a new handle.
#define CLIENT_SUITE(name) TestSuite(name, .init = client_enter, .fini = client_leave)
void client_enter(void);
void client_leave(void);
vitalrig_t *client_rig(void);
#define RIG client_rig()

#define assert_code(call, code, words)                                                             \
    do {                                                                                           \
        int got = (call);                                                                          \
        cr_assert_eq(got, code, "%s gave %d: %s", #call, got, vitalrig_error(RIG));                \
        cr_assert(strstr(vitalrig_error(RIG), words), "%s: %s", #call, vitalrig_error(RIG));       \
    } while (0)
#define ok(call) assert_code(call, VITALRIG_OK, "")

// Criterion's own evaluates its arguments twice.
#define assert_near(actual, expected, tolerance)                                                   \
    do {                                                                                           \
        double got = (actual);                                                                     \
        cr_assert(fabs(got - (expected)) <= (tolerance), "%s is %.10g", #actual, got);             \
    } while (0)

// Opens a second of an Uno that runs this image, with whatever has been overridden.
void open_uno(const char *image);

double value_of(const char *signal);
double variable(const char *name);
const vitalrig_event_t *next_event(const char *signal, double limit_s);

// Of a shell command in which `vitalrig` is the program.
int status_of(const char *format, ...) __attribute__((format(printf, 1, 2)));
