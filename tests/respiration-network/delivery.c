// Compares what the station accepts with what the slaves put on the air.
#include <criterion/logging.h>

#include "tests/support/tape.h"

SCRATCH_SUITE(delivery);
SCRATCH_SUITE(ten_minutes);

#define SLAVE_COUNT 8
#define HEAD_DIGITS 14 // of the preamble and the sync word
#define PREFIX "packet "
#define NETWORK "'extends': '" SOURCE("scenarios/respiration-network/network.json") "'"

typedef struct {
    size_t sent, damaged, damaged_at_station, accepted, corrupt;
} delivery_t;

static bool was_sent(const tape_t *const sent[SLAVE_COUNT], const char *hex)
{
    for (int slave = 0; slave < SLAVE_COUNT; slave++) {
        for (size_t i = 0; i < sent[slave]->count; i++) {
            if (strcmp(sent[slave]->entries[i].line + HEAD_DIGITS, hex) == 0) {
                return true;
            }
        }
    }
    return false;
}

// The damage begins once all have joined.
static delivery_t deliver(int duration_s, int damage_pct, int station_check_bits)
{
    scenario_t *scenario =
        load(TEXT("{" NETWORK
                  ", 'duration_s': %d, 'environment': {'radio_damage_pct': {'start': 0, 'changes':"
                  "[{'from_s': 7, 'to_s': 8, 'to': %d}]}}, 'nodes': {'station': {'firmware': {"
                  "'set': {'prints_packets': 1, 'check_bits': %d}}}}}",
                  duration_s, damage_pct, station_check_bits));
    const tape_t *sent[SLAVE_COUNT];
    for (int slave = 0; slave < SLAVE_COUNT; slave++) {
        sent[slave] = tape_record(scenario, TEXT("slave%d.radio.sent", slave + 1));
    }
    const tape_t *printed = tape_record(scenario, "station.serial");
    const tape_t *damaged = tape_record(scenario, "channel.damaged");
    const tape_t *damaged_at_station = tape_record(scenario, "station.radio.damaged");
    cr_assert_eq(run_loaded(scenario)->warnings.count, 0);

    delivery_t result = {.damaged = damaged->count,
                         .damaged_at_station = damaged_at_station->count};
    for (int slave = 0; slave < SLAVE_COUNT; slave++) {
        result.sent += sent[slave]->count;
    }
    for (const tape_entry_t *entry = printed->entries; entry < printed->entries + printed->count;
         entry++) {
        if (entry->is_event && strncmp(entry->line, PREFIX, strlen(PREFIX)) == 0) {
            result.accepted++;
            result.corrupt += !was_sent(sent, entry->line + strlen(PREFIX));
        }
    }
    cr_log_info("%d %% damage, %d bits: %zu sent, %zu damaged (%zu at the station), %zu accepted, "
                "%zu of them corrupt",
                damage_pct, station_check_bits, result.sent, result.damaged,
                result.damaged_at_station, result.accepted, result.corrupt);
    return result;
}

// Besides the damaged ones, the requests to join and the last frame's packets do not arrive.
static void assert_faithful(delivery_t result, size_t least_damaged)
{
    cr_assert_eq(result.corrupt, 0);
    cr_assert_geq(result.damaged, least_damaged);
    assert_near((double)result.accepted, (double)(result.sent - result.damaged), 3 * SLAVE_COUNT);
}

Test(delivery, nothing_corrupt_is_accepted_at_5_percent_damage)
{
    assert_faithful(deliver(35, 5, 32), 15);
}

Test(delivery, nor_when_half_of_all_packets_are_damaged)
{
    assert_faithful(deliver(35, 50, 32), 140);
}

Test(delivery, a_weak_check_lets_its_share_through)
{
    delivery_t result = deliver(20, 50, 1);
    assert_near((double)result.corrupt, (double)result.damaged_at_station / 2,
                2 * sqrt((double)result.damaged_at_station));
    cr_assert_gt(result.corrupt, 0);
}

Test(ten_minutes, nothing_corrupt_is_accepted_at_5_percent_damage)
{
    assert_faithful(deliver(600, 5, 32), 400);
}

Test(ten_minutes, eight_bits_are_not_enough)
{
    delivery_t result = deliver(600, 50, 8);
    cr_assert(result.corrupt > 0 && result.corrupt < 3 * result.damaged_at_station / 256);
}

static uint32_t crc32_by_bits(const uint8_t *bytes, size_t count)
{
    uint32_t crc = UINT32_MAX;
    for (size_t bit = 0; bit < 8 * count; bit++) {
        crc = crc >> 1 ^ ((crc ^ bytes[bit / 8] >> bit % 8) & 1 ? 0xEDB88320 : 0);
    }
    return ~crc;
}

static size_t bytes_from_hex(const char *hex, uint8_t *bytes)
{
    size_t count = 0;
    for (; *hex; hex += 2) {
        bytes[count++] = (uint8_t)strtoul((char[]){hex[0], hex[1], '\0'}, NULL, 16);
    }
    return count;
}

// Decodes as the manual says. Returns the index of the sample after the packet's last.
static size_t check_chest_packet(const uint8_t *bytes, size_t size, const tape_t *const axes[3])
{
    const size_t settling_count = 12;
    cr_assert_eq(crc32_by_bits(bytes, size), 0x2144DF1C, "what follows any message and its CRC");
    cr_assert(bytes[0] == size - 1 && bytes[1] == 1 && bytes[2] == 2 && bytes[3] == 0);
    size_t first = bytes[5] + 256U * bytes[6];
    size_t count = (size - 11) * 4 / 5;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *group = bytes + 7 + i / 4 * 5;
        int code = (group[0] >> i % 4 * 2 & 3) << 8 | group[1 + i % 4];
        double voltage_v = axes[i % 3]->entries[settling_count + first + i / 3].value;
        assert_near(code, voltage_v / 3.3 * 1024 - 0.5, 1);
    }
    return first + count / 3;
}

Test(delivery, packets_carry_every_sample_that_the_adc_took)
{
    scenario_t *scenario = load(
        "{" NETWORK
        ", 'duration_s': 12, 'nodes': {'station': null}, 'view': {'lanes': [], 'displays': []}}");
    const tape_t *sent = tape_record(scenario, "slave2.radio.sent");
    const tape_t *axes[3];
    for (int axis = 0; axis < 3; axis++) {
        axes[axis] = tape_record(scenario, TEXT("slave2.adc%d.sample_v", axis));
    }
    run_loaded(scenario);
    size_t next = 0;
    for (size_t i = sent->count - 5; i < sent->count; i++) {
        uint8_t bytes[256] = {0};
        size_t size = bytes_from_hex(sent->entries[i].line + HEAD_DIGITS, bytes);
        cr_assert(next == 0 || next == bytes[5] + 256U * bytes[6]);
        next = check_chest_packet(bytes, size, axes);
    }
    assert_near((double)next, 60 * sent->entries[sent->count - 1].time_s - 12, 3);
}
