// The layout of the result memory. Records carry no tags, so a ledger in the bytes that 1101 field
// records leave over says how far the good data go. It has two slots, which are written in turn
// and only after the data, so a power cut can tear one of them at most.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SEGMENT_COUNT 4
#define SEGMENT_SIZE 0x8000UL
#define MEMORY_SIZE (SEGMENT_COUNT * SEGMENT_SIZE)
#define DATA_SIZE (1101UL * 119)
#define ERASED 0xFF

#define LEDGER_SLOT_SIZE 26
#define LEDGER_SIZE (LEDGER_SLOT_SIZE + LEDGER_SLOT_SIZE)
#define LEDGER_ADDRESS (MEMORY_SIZE - LEDGER_SIZE)
#define LEDGER_SEQUENCES 16

static inline uint32_t memory_address(uint16_t segment, uint16_t offset)
{
    return (uint32_t)((segment - 1) * SEGMENT_SIZE + offset);
}

// The order in which the fields of a time are stored, as BCD.
enum {
    TIME_YEAR,
    TIME_MONTH,
    TIME_DAY,
    TIME_HOUR,
    TIME_MINUTE,
    TIME_SECOND,
    TIME_FIELDS
};

typedef enum {
    RUN_GOING, // or cut short by a reset or a loss of power
    RUN_ENDED,
    RUN_ESCAPED,
    RUN_MEMORY_FULL,
    RUN_LOW_SUPPLY,
    RUN_FAULT, // a memory or the clock did not answer
} run_state_t;

typedef struct {
    uint8_t sequence;             // counts the slots written; its lowest bit is the slot
    uint8_t state;                // run_state_t
    uint8_t started[TIME_FIELDS]; // BCD
    uint16_t script_check;        // the low half of the byte code's CRC
    uint32_t origin;              // the pointer when the run started
    uint32_t stored;              // bytes since then, with those that a rewind gave up
    uint32_t end;                 // the pointer; nothing from here on is good
    uint16_t data_check;          // the low half of the CRC of the memory below `end`
} ledger_t;

void ledger_pack(const ledger_t *ledger, uint8_t slot[LEDGER_SLOT_SIZE]);

// Takes the newer of the slots that are whole. False if neither is.
bool ledger_unpack(ledger_t *ledger, const uint8_t slots[LEDGER_SIZE]);
