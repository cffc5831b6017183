// What one receiver makes of one transmission: it looks for the sync word, and the bytes suffer on
// their way. It knows neither time nor chips.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RADIO_MAX_BIT_RATE_HZ 200000
#define RADIO_PREAMBLE_BYTES 3 // what a receiver must hear before the sync word
#define RADIO_KEPT_BYTES 1024

typedef struct {
    double frequency_hz;
    uint32_t bit_rate_hz;
    uint32_t sync_word; // a receiver's, in its lowest `sync_bits`
    unsigned sync_bits, sync_tolerance_bits;
} radio_tuning_t;

// Each is a probability.
typedef struct {
    double bit_error, damage, loss;
} radio_impairments_t;

// Of a longer packet, the latest bytes are kept.
typedef struct {
    uint8_t bytes[RADIO_KEPT_BYTES];
    size_t count;
} radio_packet_t;

typedef struct {
    radio_tuning_t tuning; // the receiver's
    radio_impairments_t impairments;
    size_t expected_count; // of bytes in the transmission; damage falls anywhere within these
    size_t damage_count;   // how many bytes in a row it ruins
    uint64_t seed;
} radio_link_settings_t;

typedef enum {
    LINK_HUNTING,
    LINK_LOCKED, // the bytes go into `packet`
    LINK_MISSED, // the sync word was sent, but did not arrive
} radio_link_state_t;

typedef struct {
    radio_link_settings_t settings;
    radio_link_state_t state;
    radio_packet_t packet;
    size_t first_wrong; // the index in it of the first byte that is not as sent, or SIZE_MAX

    size_t passed_count;
    uint64_t latest_sent, latest_heard; // eight bytes of each
    bool is_lost;
    size_t damage_from;   // an index in the packet, or SIZE_MAX
    double bits_to_error; // that pass unharmed first
    uint64_t draws;
} radio_link_t;

void radio_link_start(radio_link_t *link, const radio_link_settings_t *settings);

// A jammed byte arrives as noise.
void radio_link_pass(radio_link_t *link, uint8_t byte, bool is_jammed);

// The transmission is over. Damage that it was too short for falls on its last byte.
void radio_link_finish(radio_link_t *link);

bool radio_is_preamble(uint8_t byte);

// The fewest bytes from the start of a preamble to the end of this receiver's sync word.
size_t radio_lock_bytes(const radio_tuning_t *tuning);

void radio_packet_add(radio_packet_t *packet, uint8_t byte);

// The first `count` bytes, or those of them that are kept.
#define RADIO_HEX_SIZE (2 * RADIO_KEPT_BYTES + 1)
const char *radio_packet_hex(const radio_packet_t *packet, size_t count, char text[RADIO_HEX_SIZE]);
