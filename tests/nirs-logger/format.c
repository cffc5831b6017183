// The formats that the firmware and the host share.
#include <criterion/criterion.h>
#include <string.h>

#include "firmware/nirs-logger/format/bytes.h"
#include "firmware/nirs-logger/format/script.h"
#include "models/random.h"

#define CHECK(code) check((const uint8_t *)(code), sizeof(code) - 1)

static script_fault_t check(const uint8_t *code, size_t size)
{
    uint16_t at;
    return script_check(code, (uint16_t)size, &at);
}

Test(format, the_crc_is_zlibs_in_one_piece_or_two)
{
    const uint8_t *digits = (const uint8_t *)"123456789";
    cr_assert_eq(bytes_crc(0, digits, 9), 0xCBF43926);
    cr_assert_eq(bytes_crc(bytes_crc(0, digits, 4), digits + 4, 5), 0xCBF43926);
}

Test(format, the_opcodes_and_their_sizes_are_the_published_ones)
{
    static const uint8_t sizes[256] = {
        [0x00] = 1, [0x01] = 1, [0x02] = 1, [0x10] = 6, [0x20] = 6, [0x30] = 4,
        [0x40] = 5, [0x50] = 4, [0x60] = 2, [0x70] = 3, [0x80] = 3, [0x90] = 6,
        [0xA0] = 6, [0xB0] = 6, [0xC0] = 6, [0xD0] = 6, [0xE0] = 6, [0xF0] = 2,
    };
    for (int opcode = 0; opcode < 256; opcode++) {
        const operand_rule_t *rules = script_rules((uint8_t)opcode);
        int size = rules ? 1 + rules[0].size + rules[1].size + rules[2].size + rules[3].size : 0;
        cr_expect_eq(size, sizes[opcode], "%02X", opcode);
    }
}

Test(format, loops_may_nest_but_not_cross)
{
    cr_expect_eq(CHECK("\x60\1\x60\1\x40\0\2\0\2\x40\0\x09\0\2"), SCRIPT_GOOD);
    cr_expect_eq(CHECK("\x60\1\x60\1\x40\0\4\0\2\x40\0\x07\0\2"), SCRIPT_BAD_TARGET);
    cr_expect_eq(CHECK("\x60\1\x40\0\3\0\2"), SCRIPT_BAD_TARGET);

    uint8_t code[2 + 5 * (SCRIPT_MAX_DEPTH + 1)] = {OP_TIME, 1};
    for (size_t at = 2; at < sizeof code; at += 5) {
        memcpy(&code[at], (uint8_t[]){OP_LOOP, 0, (uint8_t)at, 0, 2}, 5);
    }
    cr_expect_eq(check(code, sizeof code), SCRIPT_TOO_DEEP);
    cr_assert_eq(check(code, sizeof code - 5), SCRIPT_GOOD);
    script_walk_t walk = {.code = code, .size = sizeof code - 5};
    int stamps = 0;
    for (instruction_t next; (next = script_next(&walk)).opcode != OP_END;) {
        stamps += next.opcode == OP_TIME;
    }
    cr_expect_eq(stamps, 1 << SCRIPT_MAX_DEPTH);
}

Test(format, whatever_passes_the_check_can_be_walked)
{
    static const uint8_t good[] =
        "\x60\1\x01\x40\0\1\0\2\x90\0\1\0\0\1\x40\0\6\0\3\x40\0\x13\0\2\xF0\2";
    int passed = 0;
    for (uint64_t seed = 1; seed <= 20000; seed++) {
        uint8_t code[sizeof good - 1];
        memcpy(code, good, sizeof code);
        for (uint64_t i = 0; i < 4; i += 2) {
            size_t at = (size_t)(random_uniform(seed, i) * sizeof code);
            code[at] = (uint8_t)(random_uniform(seed, i + 1) * (seed % 2 ? 256 : 24));
        }
        if (check(code, sizeof code) != SCRIPT_GOOD) {
            continue;
        }
        passed++;
        script_walk_t walk = {.code = code, .size = sizeof code};
        for (int step = 0; step < 100; step++) {
            instruction_t next = script_next(&walk), again;
            cr_assert(walk.depth <= SCRIPT_MAX_DEPTH && walk.at <= sizeof code);
            cr_assert(next.at == sizeof code || !script_read(code, sizeof code, next.at, &again));
        }
    }
    cr_assert_gt(passed, 1000);
}

// Stored images depend on these bytes. The CRC is from zlib.
Test(format, a_slot_is_laid_out_as_documented)
{
    ledger_t ledger = {5,        RUN_MEMORY_FULL, {0x99, 0x11, 0x22, 0x13, 0x45, 0x56},
                       0xABCD,   0x010203,        0x04050607,
                       0x010809, 0xEF01};
    uint8_t slot[LEDGER_SLOT_SIZE];
    ledger_pack(&ledger, slot);
    cr_assert_arr_eq(slot,
                     "\x01\x53\x99\x11\x22\x13\x45\x56\xAB\xCD\x01\x02\x03\x04\x05\x06\x07\x01\x08"
                     "\x09\xEF\x01\x69\x0B\x36\x20",
                     sizeof slot);
}

Test(format, the_newer_slot_counts_unless_a_bit_of_it_is_wrong)
{
    uint8_t slots[LEDGER_SIZE];
    memset(slots, ERASED, sizeof slots);
    ledger_t found;
    cr_assert(!ledger_unpack(&found, slots));
    for (uint32_t count = 1; count < 40; count++) {
        uint8_t *slot = count % 2 ? &slots[LEDGER_SLOT_SIZE] : slots;
        ledger_pack(&(ledger_t){.sequence = count % LEDGER_SEQUENCES, .stored = count}, slot);
        cr_assert(ledger_unpack(&found, slots) && found.stored == count);
        for (int bit = 0; count > 1 && bit < 8 * LEDGER_SLOT_SIZE; bit++) {
            slot[bit / 8] ^= 1 << bit % 8;
            cr_assert(ledger_unpack(&found, slots) && found.stored == count - 1);
            slot[bit / 8] ^= 1 << bit % 8;
        }
    }
}
