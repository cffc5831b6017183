#include "sim/mcu/profile_rows.h"

#include <string.h>

#include "sim/image/inlined.h"
#include "sim/image/opcode.h"
#include "sim/mcu/vector_names.h"

#define HANDLER_PREFIX "__vector_"
#define MAX_NAME_BYTES 512

static profile_row_t *add_row(profile_rows_t *rows, const char *name, row_kind_t kind,
                              uint32_t address)
{
    listed_row_t *listed = ARENA_NEW(rows->arena, listed_row_t);
    *listed = (listed_row_t){{.name = name, .kind = kind, .address = address}, rows->list};
    rows->list = listed;
    rows->count++;
    return &listed->row;
}

static void mark_inlined(void *context, const char *name, uint64_t start, uint64_t end)
{
    const profile_rows_t *rows = context;
    const char *copy = arena_copy(rows->arena, name, strnlen(name, MAX_NAME_BYTES));
    for (uint64_t pc = start; pc < end && pc < rows->core->flash_size; pc += 2) {
        rows->words[pc / 2].inlined_name = copy;
    }
}

void profile_rows_init(profile_rows_t *rows, arena_t *arena, const core_t *core, const chip_t *chip)
{
    *rows = (profile_rows_t){
        .arena = arena,
        .core = core,
        .chip = chip,
        .words = ARENA_ARRAY(arena, code_word_t, core->flash_size / 2),
        .by_function = ARENA_ARRAY(arena, profile_row_t *, core->image->function_count + 1),
    };
    image_visit_inlined(core->image, mark_inlined, rows);
    bool has_symbols = core->image->function_count > 0;
    rows->startup =
        add_row(rows, has_symbols ? "(start-up)" : "(start-up and main)", ROW_FUNCTION, 0);
}

// A wild jump may point past the flash, whose addresses wrap.
static code_word_t *word_at(const profile_rows_t *rows, uint32_t pc)
{
    uint32_t size = rows->core->flash_size;
    return &rows->words[(pc < size ? pc : pc % size) / 2];
}

static profile_row_t *look_up(profile_rows_t *rows, uint32_t pc)
{
    const image_t *image = rows->core->image;
    const image_function_t *function = image_function_at(image, pc);
    if (!function) {
        return NULL;
    }
    profile_row_t **row = &rows->by_function[function - image->functions];
    if (!*row) {
        *row = add_row(rows, function->name, ROW_FUNCTION, function->address);
    }
    return *row;
}

static inlined_row_t *inlined_named(arena_t *arena, profile_row_t *row, const char *name)
{
    inlined_row_t **link = &row->inlined;
    while (*link && strcmp((*link)->name, name) != 0) {
        link = &(*link)->next;
    }
    if (!*link) {
        *link = ARENA_NEW(arena, inlined_row_t);
        (*link)->name = name;
    }
    return *link;
}

const code_word_t *profile_word_at(profile_rows_t *rows, uint32_t pc)
{
    code_word_t *word = word_at(rows, pc);
    if (!word->is_looked_up) {
        word->is_looked_up = true;
        word->owner = look_up(rows, pc);
        if (word->owner && word->inlined_name) {
            word->inlined = inlined_named(rows->arena, word->owner, word->inlined_name);
        }
    }
    return word;
}

// Where the jump at this address leads; the address itself if there is none.
static uint32_t jump_target(const core_t *core, uint32_t pc)
{
    if (pc + 4 > core->flash_size || !opcode_is_jump(opcode_at(core->avr->flash, pc))) {
        return pc;
    }
    uint32_t opcode = opcode_at(core->avr->flash, pc);
    if (opcode_has_second_word((uint16_t)opcode)) {
        uint32_t high_bits = (opcode >> 3 & 0x3E) | (opcode & 1);
        return (high_bits << 16 | opcode_at(core->avr->flash, pc + 2)) * 2;
    }
    uint32_t words = (opcode & 0x7FF) - (opcode & 0x800);
    return (pc + 2 + words * 2) % core->flash_size;
}

profile_row_t *profile_row_called(profile_rows_t *rows, uint32_t pc)
{
    // On large chips a call through a pointer may go by way of a stub that only jumps.
    uint32_t target = profile_word_at(rows, pc)->owner ? pc : jump_target(rows->core, pc);
    profile_row_t *owner = profile_word_at(rows, target)->owner;
    code_word_t *word = word_at(rows, pc);
    if (!owner && !word->entry) {
        word->entry = add_row(rows, arena_printf(rows->arena, "0x%04x", pc), ROW_FUNCTION, pc);
    }
    return owner ? owner : word->entry;
}

profile_row_t *profile_row_of_vector(profile_rows_t *rows, uint32_t pc)
{
    uint32_t handler = jump_target(rows->core, pc);
    profile_row_t *row = profile_row_called(rows, handler);
    if (row->kind != ROW_INTERRUPT) {
        row->kind = ROW_INTERRUPT;
        bool has_own_name = row != word_at(rows, handler)->entry &&
                            strncmp(row->name, HANDLER_PREFIX, strlen(HANDLER_PREFIX)) != 0;
        if (!has_own_name) {
            row->name = vector_name(rows->arena, rows->chip, pc / rows->core->avr->vector_size);
        }
    }
    return row;
}

profile_row_t *profile_row_of_state(profile_rows_t *rows, chip_state_t state)
{
    static const char *const names[STATE_COUNT] = {
        [STATE_IDLE] = "(idle)",
        [STATE_NOISE_REDUCTION] = "(ADC noise reduction)",
        [STATE_POWER_DOWN] = "(power-down)",
        [STATE_POWER_SAVE] = "(power-save)",
        [STATE_STANDBY] = "(standby)",
        [STATE_EXTENDED_STANDBY] = "(extended standby)",
        [STATE_WAKING] = "(waking)",
        [STATE_IN_RESET] = "(in reset)",
        [STATE_UNPOWERED] = "(no power)",
    };
    if (!rows->by_state[state]) {
        const char *name = rows->chip || state != STATE_IDLE ? names[state] : "(asleep)";
        rows->by_state[state] = add_row(rows, name, ROW_SLEEP, 0);
    }
    return rows->by_state[state];
}
