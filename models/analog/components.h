// The rows that every block built from resistors and capacitors has in its field table.
#pragma once

#include "models/field.h"

#define RESISTOR_FIELD(type, member)                                                               \
    FIELD(type, member, NUMBER), .required = true, .unit = "ohm", .min = 1, .max = 1e9

#define CAPACITOR_FIELD(type, member)                                                              \
    FIELD(type, member, NUMBER), .required = true, .unit = "F", .min = 1e-13, .max = 1

#define TOLERANCE_FIELD(type, member)                                                              \
    FIELD(type, member, NUMBER), .unit = "%", .min = 0, .max = 50,                                 \
                                 .help = "each value is drawn from the seed, evenly within this"

#define SUPPLY_FIELD(type)                                                                         \
    FIELD(type, supply, SOURCE), .fallback = 1, .help = "scales the rails; 1 is on"

// clang-format off
#define RAIL_FIELDS(type)                                                                          \
    {FIELD(type, min_v, NUMBER), .unit = "V", .min = -1000, .max = 1000, .fallback = 0,            \
     .below = "max_v", .help = "the lowest output"},                                               \
    {FIELD(type, max_v, NUMBER), .unit = "V", .min = -1000, .max = 1000, .fallback = 5,            \
     .help = "the highest output"}
// clang-format on
