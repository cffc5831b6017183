#include "sim/probes/profile.h"

#include <stdlib.h>
#include <string.h>

#include "sim/probes/power_meter.h"

void profile_start(rig_t *rig, int64_t end_ns)
{
    for (size_t i = 0; rig_node(rig, i); i++) {
        mcu_profile_start(rig_node(rig, i)->mcu, rig_arena(rig), end_ns);
    }
}

static int by_cycles(const void *one, const void *other)
{
    const profile_row_t *a = one;
    const profile_row_t *b = other;
    if ((a->kind == ROW_SLEEP) != (b->kind == ROW_SLEEP)) {
        return a->kind == ROW_SLEEP ? 1 : -1;
    }
    if (a->self.cycles != b->self.cycles) {
        return a->self.cycles > b->self.cycles ? -1 : 1;
    }
    int order = strcmp(a->name, b->name);
    return order ? order : (a->address > b->address) - (a->address < b->address);
}

static node_profile_t finish_node(arena_t *arena, node_t *node)
{
    node_profile_t profile = {node->name, node->vcc_v, .chip = mcu_profile_finish(node->mcu)};
    qsort(profile.chip.rows, profile.chip.row_count, sizeof *profile.chip.rows, by_cycles);
    for (size_t i = 0; i < profile.chip.row_count; i++) {
        const profile_row_t *row = &profile.chip.rows[i];
        profile.awake_cycles += row->kind == ROW_SLEEP ? 0 : row->self.cycles;
    }

    const consumer_t *chip = power_meter_consumers(node->power_meter);
    size_t count = 0;
    for (const consumer_t *part = chip->next; part; part = part->next) {
        count++;
    }
    profile.parts = ARENA_ARRAY(arena, part_share_t, count + 1);
    profile.charge_mc = profile.chip.total.charge_mc;
    for (const consumer_t *part = chip->next; part; part = part->next) {
        double charge_mc = consumer_charge_mc(part, profile.chip.total.time_ns);
        profile.parts[profile.part_count++] = (part_share_t){part->name, charge_mc};
        profile.charge_mc += charge_mc;
    }
    return profile;
}

const profile_t *profile_finish(rig_t *rig)
{
    profile_t *profile = ARENA_NEW(rig_arena(rig), profile_t);
    for (size_t i = 0; rig_node(rig, i); i++) {
        profile->nodes[profile->node_count++] = finish_node(rig_arena(rig), rig_node(rig, i));
    }
    return profile;
}
