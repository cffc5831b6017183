#include "sim/parts/adf7020/link.h"

#include <limits.h>
#include <math.h>

#include "models/random.h"

static double draw(radio_link_t *link)
{
    return random_uniform(link->settings.seed, link->draws++);
}

static uint8_t draw_nonzero_byte(radio_link_t *link)
{
    return (uint8_t)(1 + draw(link) * UINT8_MAX);
}

// The gaps between independent errors are geometric, so one draw serves for many bits.
static double draw_clean_bits(radio_link_t *link)
{
    double chance = link->settings.impairments.bit_error;
    return chance > 0 ? floor(log(draw(link)) / log1p(-chance)) : INFINITY;
}

void radio_link_start(radio_link_t *link, const radio_link_settings_t *settings)
{
    *link = (radio_link_t){.settings = *settings, .first_wrong = SIZE_MAX, .damage_from = SIZE_MAX};
    link->is_lost = draw(link) < settings->impairments.loss;
    link->bits_to_error = draw_clean_bits(link);
}

bool radio_is_preamble(uint8_t byte)
{
    return byte == 0xAA || byte == 0x55;
}

size_t radio_lock_bytes(const radio_tuning_t *tuning)
{
    return RADIO_PREAMBLE_BYTES + (tuning->sync_bits + CHAR_BIT - 1) / CHAR_BIT;
}

static bool follows_preamble(const radio_link_t *link)
{
    size_t count = radio_lock_bytes(&link->settings.tuning);
    for (size_t age = count - RADIO_PREAMBLE_BYTES; age < count; age++) {
        if (!radio_is_preamble((uint8_t)(link->latest_sent >> age * CHAR_BIT))) {
            return false;
        }
    }
    return true;
}

static bool ends_with_sync_word(const radio_tuning_t *tuning, uint64_t bits)
{
    uint64_t differences = (bits ^ tuning->sync_word) & ((UINT64_C(1) << tuning->sync_bits) - 1);
    return (unsigned)__builtin_popcountll(differences) <= tuning->sync_tolerance_bits;
}

static void lock(radio_link_t *link)
{
    link->state = LINK_LOCKED;
    if (draw(link) < link->settings.impairments.damage) {
        double left = (double)link->settings.expected_count - (double)link->passed_count;
        link->damage_from = (size_t)(draw(link) * fmax(left, 0));
    }
}

static void hunt(radio_link_t *link, uint8_t sent, uint8_t heard)
{
    link->latest_sent = link->latest_sent << CHAR_BIT | sent;
    link->latest_heard = link->latest_heard << CHAR_BIT | heard;
    if (!follows_preamble(link)) {
        return;
    }
    if (!link->is_lost && ends_with_sync_word(&link->settings.tuning, link->latest_heard)) {
        lock(link);
    } else if (ends_with_sync_word(&link->settings.tuning, link->latest_sent)) {
        link->state = LINK_MISSED;
    }
}

static uint8_t draw_bit_errors(radio_link_t *link)
{
    unsigned errors = 0;
    while (link->bits_to_error < CHAR_BIT) {
        errors |= 0x80U >> (unsigned)link->bits_to_error;
        link->bits_to_error += 1 + draw_clean_bits(link);
    }
    link->bits_to_error -= CHAR_BIT;
    return (uint8_t)errors;
}

static void spoil_latest(radio_link_t *link, uint8_t errors)
{
    size_t index = link->packet.count - 1;
    link->packet.bytes[index % RADIO_KEPT_BYTES] ^= errors;
    if (errors && index < link->first_wrong) {
        link->first_wrong = index;
    }
}

void radio_link_pass(radio_link_t *link, uint8_t byte, bool is_jammed)
{
    link->passed_count++;
    uint8_t errors = is_jammed ? (uint8_t)(draw(link) * (UINT8_MAX + 1)) : draw_bit_errors(link);
    if (link->state == LINK_HUNTING) {
        hunt(link, byte, byte ^ errors);
    } else if (link->state == LINK_LOCKED) {
        size_t index = link->packet.count;
        bool is_damaged =
            index >= link->damage_from && index - link->damage_from < link->settings.damage_count;
        radio_packet_add(&link->packet, byte);
        spoil_latest(link, is_damaged ? draw_nonzero_byte(link) : errors);
    }
}

void radio_link_finish(radio_link_t *link)
{
    bool awaits_damage = link->damage_from != SIZE_MAX && link->first_wrong == SIZE_MAX;
    if (awaits_damage && link->packet.count > 0) {
        spoil_latest(link, draw_nonzero_byte(link));
    }
}

void radio_packet_add(radio_packet_t *packet, uint8_t byte)
{
    packet->bytes[packet->count++ % RADIO_KEPT_BYTES] = byte;
}

const char *radio_packet_hex(const radio_packet_t *packet, size_t count, char text[RADIO_HEX_SIZE])
{
    static const char digits[] = "0123456789abcdef";
    char *end = text;
    size_t first = packet->count > RADIO_KEPT_BYTES ? packet->count - RADIO_KEPT_BYTES : 0;
    for (size_t i = first; i < count; i++) {
        uint8_t byte = packet->bytes[i % RADIO_KEPT_BYTES];
        *end++ = digits[byte >> 4];
        *end++ = digits[byte & 0xF];
    }
    *end = '\0';
    return text;
}
