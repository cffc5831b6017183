#include "sim/parts/adf7020/channel.h"

#include <limits.h>

#include "models/random.h"

// Assumptions, for an intermediate-frequency filter 200 kHz wide.
#define HEARD_WITHIN_HZ 50e3
#define JAMMED_WITHIN_HZ 200e3
#define RATE_TOLERANCE 0.02

// The longest sync word, and a stray byte before the preamble.
#define MAX_PLAIN_BYTES_TO_LOCK 4

const signal_t radio_outputs[] = {
    [RADIO_STATE] = {"state", "", "0 off, 1 starting, 2 standby, 3 receiving, 4 transmitting",
                     SIGNAL_VARIABLE, .hidden = FROM_EXPORTS},
    [RADIO_ON_AIR] = {"on_air", "", "on while its carrier is", SIGNAL_SWITCH,
                      .hidden = FROM_EXPORTS},
    [RADIO_SENT] = {"sent", "", "each transmission in hex, from its preamble on", SIGNAL_TEXT,
                    .hidden = FROM_EXPORTS},
    [RADIO_HEARD] = {"heard", "", "what the processor got after each sync word, in hex",
                     SIGNAL_TEXT, .hidden = FROM_EXPORTS},
    [RADIO_DAMAGED] = {"damaged", "", "each of those that is not as it was sent", SIGNAL_EVENT},
    [RADIO_LOST] = {"lost", "", "each sync word that it listened for and missed", SIGNAL_EVENT},
    [RADIO_COLLISION] = {"collision", "", "each of its transmissions that overlaps another",
                         SIGNAL_EVENT},
    {0},
};

enum {
    CHANNEL_BUSY,
    CHANNEL_SENT,
    CHANNEL_DAMAGED,
    CHANNEL_LOST,
    CHANNEL_COLLISION,
};

static const signal_t channel_signals[] = {
    [CHANNEL_BUSY] = {"busy", "", "on while any radio is on the air", SIGNAL_SWITCH,
                      .hidden = FROM_EXPORTS},
    [CHANNEL_SENT] = {"sent", "", "the end of each transmission", SIGNAL_EVENT,
                      .hidden = FROM_EXPORTS},
    [CHANNEL_DAMAGED] = {"damaged", "", "each packet that any radio hears damaged", SIGNAL_EVENT},
    [CHANNEL_LOST] = {"lost", "", "each packet that any radio misses", SIGNAL_EVENT},
    [CHANNEL_COLLISION] = {"collision", "", "each transmission that overlaps another",
                           SIGNAL_EVENT},
    {0},
};

typedef struct {
    radio_t *radios;
    size_t on_air_count;
} channel_t;

static const part_type_t channel_type = {"channel", .outputs = channel_signals,
                                         .state_size = sizeof(channel_t)};

static channel_t *channel_of(const radio_t *radio)
{
    return part_state(radio->channel);
}

#define FOR_EACH_RADIO(other, radio)                                                               \
    for (radio_t * (other) = channel_of(radio)->radios; (other); (other) = (other)->next)

bool radio_join(radio_t *radio, part_t *part, problem_t *problem)
{
    radio->settings = part_settings(part);
    radio->part = part;
    radio->sends_from_ns = radio->listens_from_ns = radio->due_ns = NEVER_NS;
    radio->channel = part_share(part, &channel_type, problem);
    if (radio->channel) {
        radio->next = channel_of(radio)->radios;
        channel_of(radio)->radios = radio;
    }
    return radio->channel != NULL;
}

static void announce(const radio_t *radio, int output, int channel_signal, int64_t time_ns)
{
    part_publish(radio->part, output, time_ns, 1);
    part_publish(radio->channel, channel_signal, time_ns, 1);
}

int64_t radio_bits_ns(const radio_tuning_t *tuning, size_t bit_count)
{
    return (int64_t)bit_count * NS_PER_S / tuning->bit_rate_hz;
}

void radio_listen(radio_t *radio, const radio_tuning_t *tuning, int64_t from_ns)
{
    radio->tuning = *tuning;
    radio->listens_from_ns = from_ns;
}

void radio_prepare_to_send(radio_t *radio, const radio_tuning_t *tuning, int64_t from_ns)
{
    radio->tuning = *tuning;
    radio->sends_from_ns = from_ns;
    radio->sent.count = radio->plain_count = 0;
}

static void finish_packet(radio_t *radio, int64_t time_ns)
{
    char text[RADIO_HEX_SIZE];
    if (radio->delivered_count > 0) {
        part_publish_line(radio->part, RADIO_HEARD, time_ns,
                          radio_packet_hex(&radio->link.packet, radio->delivered_count, text));
    }
    if (radio->link.first_wrong < radio->delivered_count) {
        announce(radio, RADIO_DAMAGED, CHANNEL_DAMAGED, time_ns);
    }
    radio->delivered_count = 0;
    radio->due_ns = NEVER_NS;
    radio->sender = NULL;
}

int radio_peek(radio_t *radio, int64_t time_ns)
{
    if (radio->delivered_count < radio->link.packet.count) {
        return radio->link.packet.bytes[radio->delivered_count % RADIO_KEPT_BYTES];
    }
    finish_packet(radio, time_ns);
    return -1;
}

void radio_take(radio_t *radio)
{
    radio->delivered_count++;
}

static bool interfere(const radio_t *one, const radio_t *other)
{
    return one != other && fabs(one->air_hz - other->air_hz) < JAMMED_WITHIN_HZ;
}

static void collide(radio_t *radio, int64_t time_ns)
{
    if (!radio->has_collided) {
        radio->has_collided = true;
        announce(radio, RADIO_COLLISION, CHANNEL_COLLISION, time_ns);
    }
}

static void go_on_air(radio_t *radio, int64_t time_ns)
{
    radio->is_on_air = true;
    radio->has_collided = false;
    radio->air_hz = radio->tuning.frequency_hz;
    part_publish(radio->part, RADIO_ON_AIR, time_ns, 1);
    if (channel_of(radio)->on_air_count++ == 0) {
        part_publish(radio->channel, CHANNEL_BUSY, time_ns, 1);
    }
    FOR_EACH_RADIO (other, radio) {
        if (other->is_on_air && interfere(radio, other)) {
            collide(other, time_ns);
            collide(radio, time_ns);
        }
    }
}

static void go_off_air(radio_t *radio, int64_t time_ns)
{
    char text[RADIO_HEX_SIZE];
    radio->is_on_air = false;
    radio->off_air_ns = time_ns;
    radio->previous_count = radio->sent.count;
    FOR_EACH_RADIO (other, radio) {
        if (other->sender == radio) {
            radio_link_finish(&other->link);
            other->sender = NULL;
        }
    }
    part_publish(radio->part, RADIO_ON_AIR, time_ns, 0);
    if (--channel_of(radio)->on_air_count == 0) {
        part_publish(radio->channel, CHANNEL_BUSY, time_ns, 0);
    }
    part_publish_line(radio->part, RADIO_SENT, time_ns,
                      radio_packet_hex(&radio->sent, radio->sent.count, text));
    part_publish(radio->channel, CHANNEL_SENT, time_ns, 1);
}

void radio_rest(radio_t *radio, int64_t time_ns)
{
    radio->sends_from_ns = radio->listens_from_ns = NEVER_NS;
    finish_packet(radio, time_ns);
    if (radio->is_on_air) {
        go_off_air(radio, time_ns);
    }
}

void radio_begin_byte(radio_t *radio, int64_t time_ns)
{
    radio->byte_start_ns = time_ns;
    if (!radio->is_on_air && time_ns >= radio->sends_from_ns) {
        go_on_air(radio, time_ns);
    }
}

static bool is_tuned_to(const radio_t *receiver, const radio_t *sender)
{
    return fabs(receiver->tuning.frequency_hz - sender->tuning.frequency_hz) <= HEARD_WITHIN_HZ &&
           fabs((double)receiver->tuning.bit_rate_hz / sender->tuning.bit_rate_hz - 1) <=
               RATE_TOLERANCE;
}

static bool is_before_payload(const radio_t *sender)
{
    return sender->plain_count < MAX_PLAIN_BYTES_TO_LOCK;
}

static bool can_follow(const radio_t *receiver, const radio_t *sender)
{
    return receiver->listens_from_ns <= sender->byte_start_ns && !receiver->sender &&
           receiver->due_ns == NEVER_NS && is_before_payload(sender) &&
           is_tuned_to(receiver, sender);
}

static double worse(const part_t *part, signal_id_t one, signal_id_t other, int64_t time_ns)
{
    return fmax(part_level(part, one, time_ns), part_level(part, other, time_ns));
}

static void follow(radio_t *receiver, const radio_t *sender, int64_t time_ns)
{
    const part_t *part = receiver->part;
    size_t missed_count = sender->sent.count;
    radio_link_settings_t settings = {
        .tuning = receiver->tuning,
        .impairments.bit_error = worse(part, receiver->settings->bit_error_rate,
                                       sender->settings->bit_error_rate, time_ns),
        .impairments.damage =
            worse(part, receiver->settings->damage_pct, sender->settings->damage_pct, time_ns) /
            100,
        .impairments.loss =
            worse(part, receiver->settings->loss_pct, sender->settings->loss_pct, time_ns) / 100,
        .expected_count =
            sender->previous_count > missed_count ? sender->previous_count - missed_count : 0,
        .damage_count = (size_t)receiver->settings->damage_bytes,
        .seed = random_stream(part_seed(part) + receiver->link_count++, "link"),
    };
    radio_link_start(&receiver->link, &settings);
    receiver->sender = sender;
}

static void hear(radio_t *receiver, uint8_t byte, bool is_jammed, int64_t time_ns)
{
    radio_link_t *link = &receiver->link;
    bool was_hunting = link->state == LINK_HUNTING;
    radio_link_pass(link, byte, is_jammed);
    if (was_hunting && link->state == LINK_LOCKED) {
        receiver->packet_rate_hz = receiver->sender->tuning.bit_rate_hz;
        receiver->due_ns = time_ns + radio_bits_ns(&receiver->tuning, RADIO_LATENCY_BITS);
    } else if (was_hunting && link->state == LINK_MISSED) {
        announce(receiver, RADIO_LOST, CHANNEL_LOST, time_ns);
    } else if (was_hunting && !is_before_payload(receiver->sender)) {
        receiver->sender = NULL;
    }
}

static bool was_jammed(const radio_t *radio)
{
    FOR_EACH_RADIO (other, radio) {
        bool overlaps = other->is_on_air || other->off_air_ns > radio->byte_start_ns;
        if (overlaps && interfere(radio, other)) {
            return true;
        }
    }
    return false;
}

void radio_finish_byte(radio_t *radio, uint8_t byte, int64_t time_ns)
{
    if (!radio->is_on_air) {
        return;
    }
    FOR_EACH_RADIO (other, radio) {
        if (can_follow(other, radio)) {
            follow(other, radio, time_ns);
        }
    }
    radio_packet_add(&radio->sent, byte);
    radio->plain_count += !radio_is_preamble(byte);
    bool is_jammed = radio->has_collided && was_jammed(radio);
    FOR_EACH_RADIO (other, radio) {
        if (other->sender == radio) {
            hear(other, byte, is_jammed, time_ns);
        }
    }
}

int64_t radio_earliest_due_ns(const radio_t *radio, int64_t notice_ns, int64_t now_ns)
{
    if (radio->due_ns != NEVER_NS) {
        return radio->due_ns;
    }
    int64_t start_ns = now_ns + notice_ns;
    FOR_EACH_RADIO (other, radio) {
        if (other->sends_from_ns < start_ns && is_before_payload(other) &&
            is_tuned_to(radio, other)) {
            start_ns = other->sends_from_ns;
        }
    }
    const radio_tuning_t *tuning = &radio->tuning;
    int64_t lock_ns = start_ns + radio_bits_ns(tuning, radio_lock_bytes(tuning) * CHAR_BIT);
    return (lock_ns > now_ns ? lock_ns : now_ns) + radio_bits_ns(tuning, RADIO_LATENCY_BITS);
}
