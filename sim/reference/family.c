#include "sim/reference/family.h"

#include <string.h>

#include "models/catalog.h"
#include "models/sources/profile.h"
#include "sim/grade/trial.h"
#include "sim/parts/catalog.h"
#include "sim/scenario/action.h"
#include "sim/scenario/board.h"
#include "sim/scenario/draw.h"
#include "sim/scenario/firmware.h"
#include "sim/scenario/map_keys.h"
#include "sim/scenario/nodes.h"
#include "sim/scenario/part.h"
#include "sim/scenario/probe.h"
#include "sim/scenario/quantities.h"
#include "sim/scenario/recording.h"
#include "sim/scenario/scenario.h"
#include "sim/scenario/sources.h"
#include "sim/scenario/view.h"

// The types of all catalogs have these three members.
#define KIND_OF(type) .name = (type)->name, .help = (type)->help, .fields = (type)->fields

static void list_objects(kind_t *kinds)
{
    const kind_t objects[] = {
        {"scenario", "the top level of a file", .fields = scenario_fields},
        {"declare", "the quantities of the subject and the environment", .fields = declare_fields},
        {"declaration", "one of those", .fields = declaration_fields},
        {"caution", "the `caution` of a declaration", .fields = caution_fields},
        {"node", "one of the `nodes`", .fields = node_fields},
        {"board", "a chip, and what is around it", .fields = board_fields},
        {"firmware", "the long form", .fields = firmware_fields},
        {"typed value", "the long form of a value in `set`", .fields = typed_value_fields},
        {"view", "the lanes of the viewer and of the HTML report", .fields = view_fields},
        {"profile", profile_block.help, .fields = profile_block.fields},
        {"change", "one of a profile's `changes`", .fields = profile_change_fields},
        {"draw", "a number that the seed draws", .fields = draw_fields},
        {"recording", "a source, a truth or events from a file", .fields = recording_fields},
    };
    memcpy(kinds, objects, sizeof objects);
}

static void list_map_objects(kind_t *kinds)
{
    const kind_t objects[] = {
        {"map", "the top level of a register map", .fields = map_fields},
        {"map.twi", "a slave on the TWI", .fields = map_twi_fields},
        {"map.spi", "a slave whose first byte has the address and the direction",
         .fields = map_spi_fields},
        {"map.input", "one of the `inputs`", .fields = map_input_fields},
        {"map.sampling", "when it measures", .fields = map_sampling_fields},
        {"map.pin", "an output for interrupts", .fields = map_pin_fields},
        {"map.register", "one of the `registers`, which takes the keys of a field too",
         .fields = map_register_fields},
        {"map.field", "some bits of a register", .fields = map_field_fields},
        {"map.table", "a value that a field chooses", .fields = map_table_fields},
    };
    memcpy(kinds, objects, sizeof objects);
}

family_t family_of(family_id_t id)
{
    family_t family = {0};
    kind_t *next = family.kinds;
    switch (id) {
    case FAMILY_OBJECTS:
        list_objects(next);
        break;
    case FAMILY_MAPS:
        list_map_objects(next);
        break;
    case FAMILY_TRIALS:
        *next++ = (kind_t){"trial", "the top level of a trial", .fields = trial_fields};
        *next++ = (kind_t){"trial.case", "one of its `cases`", .fields = case_group_fields};
        *next = (kind_t){"trial.figure", "one of its `figures`", .fields = figure_rule_fields};
        break;
    case FAMILY_BLOCKS:
        family = (family_t){"block", "type", .common = block_fields};
        for (const block_type_t *const *type = block_catalog; *type; type++) {
            *next++ = (kind_t){KIND_OF(*type), .more_outputs = (*type)->more_outputs};
        }
        break;
    case FAMILY_PARTS:
        family = (family_t){"part", "type", .common = part_fields};
        for (const part_type_t *const *type = part_catalog; *type; type++) {
            *next++ = (kind_t){KIND_OF(*type), .signals = (*type)->outputs,
                               .is_open = *type == &registers_part || *type == &plugin_part};
        }
        break;
    case FAMILY_PROBES:
        for (const probe_kind_t *kind = probe_kinds; kind->name; kind++) {
            *next++ = (kind_t){KIND_OF(kind)};
        }
        break;
    case FAMILY_ACTIONS:
        family = (family_t){"action", "action", action_fields, .is_in_list = true};
        for (const action_kind_t *kind = action_kinds; kind->name; kind++) {
            *next++ = (kind_t){KIND_OF(kind)};
        }
        break;
    case FAMILY_CHECKS:
        family = (family_t){"check", "check", check_fields, .is_in_list = true};
        for (const check_type_t *const *type = check_types; *type; type++) {
            *next++ = (kind_t){KIND_OF(*type)};
        }
        break;
    }
    return family;
}
