// The MC68HC68T1's registers, and what time does to them. It catches up only when it is spoken to,
// or when an interrupt may be due.
#pragma once

#include "sim/parts/mc68hc68t1/calendar.h"
#include "sim/parts/mc68hc68t1/divider.h"
#include "sim/parts/spi_limits.h"

enum {
    TIME = 0x20, // RAM lies below
    ALARM = 0x28,
    STATUS = 0x30,
    CLOCK_CONTROL,
    INTERRUPT_CONTROL,
    REGISTER_COUNT,
};

#define FIRST_TIME_UP 0x10U
#define INTERRUPT_TRUE 0x08U
#define POWER_FLAG 0x04U
#define ALARM_FLAG 0x02U
#define PERIODIC_FLAG 0x01U

#define START 0x80U
#define FROM_LINE 0x40U
#define CRYSTAL 0x30U

#define WATCHDOG_OR_POWER_DOWN 0xC0U
#define POWER_SENSE 0x20U
#define ALARM_ENABLE 0x10U
#define PERIOD 0x0FU // 0 for none, the taps from 1 on, and then a minute, an hour and a day
#define EACH_SECOND (TAP_1_HZ + 1U)

typedef struct {
    int enable, interrupt;
    double crystal_hz, crystal_error_ppm, supply_ma;
    bool backup_battery;
    signal_id_t line;
    spi_pins_t bus;
} rtc_settings_t;

typedef struct {
    const rtc_settings_t *settings;
    uint8_t registers[REGISTER_COUNT];
    unsigned set_counters; // a bit for each that has been written
    divider_chain_t chain;
    int64_t counted_s; // since the start
    int64_t updated_ns;

    bool has_address, is_writing;
    unsigned address;
} rtc_t;

enum {
    OUTPUT_RUNNING,
    OUTPUT_INTERRUPT,
    OUTPUT_ALARM,
};

// The counters stand still during a read, so that its bytes belong together.
bool rtc_is_frozen(const rtc_t *rtc);
bool rtc_is_interrupting(const rtc_t *rtc);

// Counts, and raises the flags. It must come before any change to the registers.
void rtc_catch_up(const part_t *part, int64_t time_ns);

// These follow a write of the time, and of either control.
void rtc_compare_alarm(const part_t *part, int64_t time_ns);
void rtc_follow_controls(part_t *part, int64_t time_ns);

// Drives INT and the signals, and sets the alarm of the part, which calls rtc_ring().
void rtc_show_and_plan(part_t *part, int64_t time_ns);
void rtc_ring(part_t *part, int64_t due_ns);
