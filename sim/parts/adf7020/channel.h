// The air that all radios of a run share: who hears whom, and what collides. It knows no chip and
// no protocol. Every radio is in range of every other, and none is strong enough to drown another.
#pragma once

#include "sim/parts/adf7020/link.h"
#include "sim/parts/part.h"

// A byte reaches the receiver's processor this long after it left the sender's, since the sender
// must have finished it, and the next one too for the receiver to know whether it was the last.
#define RADIO_LATENCY_BITS 18

// A radio part's outputs.
enum {
    RADIO_STATE,
    RADIO_ON_AIR,
    RADIO_SENT,
    RADIO_HEARD,
    RADIO_DAMAGED,
    RADIO_LOST,
    RADIO_COLLISION,
};
extern const signal_t radio_outputs[];

typedef struct radio radio_t;

typedef struct {
    signal_id_t bit_error_rate, damage_pct, loss_pct;
    int64_t damage_bytes;
} radio_settings_t;

struct radio {
    const radio_settings_t *settings;
    part_t *part, *channel;
    radio_t *next;
    radio_tuning_t tuning;

    int64_t sends_from_ns; // NEVER_NS unless it transmits, or is about to
    bool is_on_air, has_collided;
    int64_t byte_start_ns, off_air_ns;
    double air_hz; // of its latest transmission
    radio_packet_t sent;
    size_t previous_count; // of bytes in the transmission before
    size_t plain_count;    // of those in this one that were no preamble

    int64_t listens_from_ns; // NEVER_NS unless it listens, or is about to
    const radio_t *sender;   // whom it follows
    radio_link_t link;
    uint64_t link_count;
    int64_t due_ns; // when the processor gets the first byte; NEVER_NS without a packet
    uint32_t packet_rate_hz;
    size_t delivered_count;
};

// The part's settings must begin with a radio_settings_t.
bool radio_join(radio_t *radio, part_t *part, problem_t *problem);

// Each of these begins from rest.
void radio_listen(radio_t *radio, const radio_tuning_t *tuning, int64_t from_ns);
void radio_prepare_to_send(radio_t *radio, const radio_tuning_t *tuning, int64_t from_ns);

// Ends either. Part of a byte is not sent.
void radio_rest(radio_t *radio, int64_t time_ns);

// A byte that begins too early is not sent.
void radio_begin_byte(radio_t *radio, int64_t time_ns);
void radio_finish_byte(radio_t *radio, uint8_t byte, int64_t time_ns);

// The next byte of the packet that is due; or, once it is over, a negative number.
int radio_peek(radio_t *radio, int64_t time_ns);
void radio_take(radio_t *radio);

// The earliest time at which a packet may be due at a radio that listens, if no other can start to
// send with less than `notice_ns` of notice.
int64_t radio_earliest_due_ns(const radio_t *radio, int64_t notice_ns, int64_t now_ns);

int64_t radio_bits_ns(const radio_tuning_t *tuning, size_t bit_count);
