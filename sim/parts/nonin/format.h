// Nonin's serial data format 2: 75 frames a second, 25 to a packet. A frame is the byte 1, the
// status, the pleth, one byte of the packet's readings, and the sum of those four.
#pragma once

#include <stdint.h>

#define NONIN_BAUD 9600
#define NONIN_FRAME_RATE_HZ 75
#define NONIN_FRAME_SIZE 5
#define NONIN_PACKET_FRAMES 25

enum {
    NONIN_GREEN = 0x02, // perfusion, shown during each pulse; both together are yellow
    NONIN_RED = 0x04,
    NONIN_SENSOR_ALARM = 0x08,
    NONIN_OUT_OF_TRACK = 0x10,
    NONIN_ARTEFACT = 0x20,
    NONIN_DISCONNECTED = 0x40,
};

// NaN is sent as the code for missing data.
typedef struct {
    double rate_bpm, spo2_pct;                   // over 4 beats
    double extended_rate_bpm, extended_spo2_pct; // over 8
    double beat_spo2_pct;
} nonin_readings_t;

typedef struct {
    uint8_t bytes[NONIN_PACKET_FRAMES];
} nonin_packet_t;

typedef struct {
    uint8_t bytes[NONIN_FRAME_SIZE];
} nonin_frame_t;

// Those for a display are held for a while after the pulse is lost.
nonin_packet_t nonin_packet(const nonin_readings_t *standard, const nonin_readings_t *display);

nonin_frame_t nonin_frame(const nonin_packet_t *packet, int index, uint8_t flags, uint8_t pleth);
