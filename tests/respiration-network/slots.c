// The protocol between a master and any number of finger slaves. They need no station.
#include "tests/support/tape.h"

SCRATCH_SUITE(slots);

typedef struct {
    int slave_count;
    int duration_s;
    int tolerance_ppm; // what the firmware is told; 0 for its default
    int error_ppm;     // of each clock: the master's and the even slaves' are slow
    const char *actions;
} network_t;

static scenario_t *load_network(network_t network)
{
    int tolerance_ppm = network.tolerance_ppm ? network.tolerance_ppm : 40;
    const char *nodes =
        TEXT("'master': {'board': 'respiration-master', 'clock_error_ppm': %d, 'firmware': {"
             "'file': 'respiration-master', 'set': {'clock_tolerance_ppm': %d}}}",
             -network.error_ppm, tolerance_ppm);
    for (int i = 1; i <= network.slave_count; i++) {
        nodes = TEXT("%s, 'slave%d': {'board': 'respiration-slave', 'clock_error_ppm': %d,"
                     "'firmware': {'file': 'respiration-slave', 'set': {'serial_number': %d,"
                     "'clock_tolerance_ppm': %d}}}",
                     nodes, i, i % 2 ? network.error_ppm : -network.error_ppm, i, tolerance_ppm);
    }
    return load(TEXT("{'duration_s': %d, 'nodes': {%s}, 'actions': [%s]}", network.duration_s,
                     nodes, network.actions ? network.actions : ""));
}

static size_t count_between(const tape_t *tape, double from_s, double to_s)
{
    size_t count = 0;
    for (const tape_entry_t *entry = tape->entries; entry < tape->entries + tape->count; entry++) {
        count += entry->is_event && entry->time_s >= from_s && entry->time_s < to_s;
    }
    return count;
}

static double time_of_line(const tape_t *tape, const char *ending)
{
    for (const tape_entry_t *entry = tape->entries; entry < tape->entries + tape->count; entry++) {
        const char *found = strstr(entry->line, ending);
        if (found && strcmp(found, ending) == 0) {
            return entry->time_s;
        }
    }
    return NAN;
}

Test(slots, clocks_that_are_far_worse_than_promised_do_collide)
{
    scenario_t *scenario = load_network((network_t){4, 25, .error_ppm = 1000});
    const tape_t *collisions = tape_record(scenario, "channel.collision");
    run_loaded(scenario);
    cr_assert_gt(count_between(collisions, 10, 25), 0);
}

// 3.42 ms over twice 200 ppm is eight frames, and the first of six tries is in the third.
Test(slots, poorer_clocks_resynchronise_more_often)
{
    scenario_t *scenario = load_network((network_t){1, 36, 200, 200, NULL});
    const tape_t *heard = tape_record(scenario, "slave1.radio.heard");
    const tape_t *relayed = tape_record(scenario, "master.radio.heard");
    run_loaded(scenario);
    cr_assert_eq(count_between(heard, 6, 36), 10);
    cr_assert_eq(count_between(relayed, 6, 36), 30);
}

// Slot 0 follows the control slot, whose 154 ticks end the frame.
Test(slots, a_slave_that_hears_nothing_uses_its_guard_time_and_no_more)
{
    scenario_t *scenario = load_network((network_t){
        1, 55, 40, 40,
        "{'action': 'set', 'at_s': 6, 'signal': 'environment.radio_loss_pct', 'to': 100}"});
    const tape_t *slave = tape_record(scenario, "slave1.radio.on_air");
    const tape_t *master = tape_record(scenario, "master.radio.on_air");
    run_loaded(scenario);
    double last_s = slave->entries[slave->count - 2].time_s;
    const tape_entry_t *control = &master->entries[master->count - 2];
    while (control->time_s > last_s) {
        control -= 2;
    }
    double early_s = control->time_s + 154 / 4096.0 - last_s;
    assert_near(early_s, 41 * 80e-6, 1.5 / 4096);
    cr_assert_lt(early_s, 17 / 4096.0);
}

Test(slots, a_ninth_slave_gets_a_slot_once_a_silent_owner_must_have_stopped)
{
    scenario_t *scenario = load_network(
        (network_t){9, 45, 200, 40,
                    "{'action': 'power_cut', 'node': 'slave9', 'at_s': 0, 'for_s': 8},"
                    "{'action': 'power_cut', 'node': 'slave4', 'at_s': 12, 'for_s': 100}"});
    const tape_t *said = tape_record(scenario, "master.serial");
    const tape_t *ninth = tape_record(scenario, "slave9.radio.sent");
    const tape_t *collisions = tape_record(scenario, "channel.collision");
    run_loaded(scenario);
    double freed_s = time_of_line(said, "from silent slave 4");
    assert_near(freed_s, 12 + 9, 1);
    cr_assert_eq(count_between(ninth, 0, freed_s), 0, "it does not ask while all slots are taken");
    cr_assert_gt(time_of_line(said, "to slave 9"), freed_s + 8);
    cr_assert_eq(count_between(ninth, 42, 45), 3);
    cr_assert_eq(count_between(collisions, 8, 45), 0);
}

Test(slots, slaves_save_their_batteries_without_a_master_and_find_it_again)
{
    scenario_t *scenario = load_network((network_t){
        2, 90, 200, 40, "{'action': 'power_cut', 'node': 'master', 'at_s': 8, 'for_s': 60.4}"});
    const tape_t *sent = tape_record(scenario, "channel.sent");
    const tape_t *heard = tape_record(scenario, "master.radio.heard");
    const tape_t *energy = tape_record(scenario, "slave1.power.energy_mj");
    run_loaded(scenario);
    cr_assert_eq(count_between(sent, 17, 70), 0);
    // Readings come every 0.1 s. One frame in sixteen is spent listening, at 19 mA.
    double mean_ma = (energy->entries[679].value - energy->entries[359].value) / 3.3 / 32;
    double baseline_ma = (energy->entries[69].value - energy->entries[59].value) / 3.3;
    cr_assert_lt(mean_ma, baseline_ma + 19.0 / 14);
    cr_assert_eq(count_between(heard, 88, 90), 4);
}

// Each slave adds the air time of its relayed packet, and the radio's start-up for it.
Test(slots, the_masters_current_is_linear_in_the_number_of_slaves)
{
    const double packet_s = 150e-6 + (5 + 8 * 93) / 76800.0;
    const double slave_ma = 26.5 * packet_s + 2 * 3.4e-3;
    double alone_ma = 0;
    for (int count = 0; count <= 8; count = count ? 2 * count : 1) {
        scenario_t *scenario = load_network((network_t){count, 11, .error_ppm = 0});
        const tape_t *energy = tape_record(scenario, "master.power.energy_mj");
        run_loaded(scenario);
        double mean_ma = (energy->entries[104].value - energy->entries[84].value) / 3.3 / 2;
        alone_ma = count ? alone_ma : mean_ma;
        cr_log_info("%d slaves: %.3f mA", count, mean_ma);
        assert_near(mean_ma, alone_ma + count * slave_ma, 0.06 * count * slave_ma);
    }
}
