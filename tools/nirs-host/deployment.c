#include "tools/nirs-host/deployment.h"

#include <math.h>
#include <string.h>

#include "firmware/nirs-logger/format/bytes.h"
#include "tools/nirs-host/calendar.h"

// The latest stamp, from which the script's pace counts on.
typedef struct {
    double instant_s, elapsed_s;
    double started_s;
    size_t bad_stamps;
} anchor_t;

static bool is_known(const memory_t *memory, uint32_t address, uint32_t size)
{
    return !memchr(&memory->is_known[address], false, size);
}

static bool read_ledger(ledger_t *ledger, const decoder_t *decoder)
{
    const memory_t *memory = decoder->memory;
    if (!ledger_unpack(ledger, &memory->bytes[LEDGER_ADDRESS])) {
        return FAIL(decoder->problem, "%s: has no ledger of a run: %s", memory->name,
                    is_known(memory, 0, MEMORY_SIZE)
                        ? "the memory is erased, or the chips are in another order"
                        : "the first lines of the dump are lost, or the memory is erased");
    }
    return ledger->script_check == program_check(decoder->program) ||
           FAIL(decoder->problem,
                "%s: was written by another script: its check is %04X, and that of %s is %04X. "
                "The logger's key O lists the script that it holds",
                memory->name, ledger->script_check, decoder->program->path,
                program_check(decoder->program));
}

static void forget_above(deployment_t *deployment, uint32_t pointer)
{
    for (; deployment->record_count > 0; deployment->record_count--) {
        const record_t *last = &deployment->records[deployment->record_count - 1];
        if (last->address + last->size <= pointer) {
            break;
        }
    }
}

// What the script stores from `at` to the end of the record.
static uint32_t record_size(const program_t *program, uint16_t at)
{
    uint32_t size = 0;
    for (instruction_t instruction; at < program->size; at += instruction.size) {
        script_read(program->code, program->size, at, &instruction);
        if (instruction_ends_record(&instruction)) {
            break;
        }
        size += instruction_stored_size(&instruction);
    }
    return size;
}

// Records are kept in order of address, so there are never more than bytes.
static bool find_records(deployment_t *deployment, const decoder_t *decoder)
{
    const program_t *program = decoder->program;
    script_walk_t walk = {.code = program->code, .size = program->size};
    pace_t pace = pace_start(deployment->ledger.origin);
    uint32_t left = deployment->ledger.stored;
    deployment->records =
        ARENA_ARRAY(decoder->arena, record_t, left < DATA_SIZE ? left : DATA_SIZE);
    bool is_within_record = false;
    for (int step = 0; left > 0 && step < MAX_STEPS; step++) {
        instruction_t instruction = script_next(&walk);
        if (!is_within_record && instruction_stored_size(&instruction)) {
            uint32_t whole = record_size(program, instruction.at);
            uint32_t size = whole < left ? whole : left;
            if (pace.pointer + size > DATA_SIZE) {
                break;
            }
            deployment->records[deployment->record_count++] = (record_t){
                pace.pointer, size, size == whole, .script_at = instruction.at, .pace = pace};
            left -= size;
            is_within_record = true;
        }
        pace_advance(&pace, &instruction);
        is_within_record &= !instruction_ends_record(&instruction);
        if (instruction.opcode == OP_MEM) {
            forget_above(deployment, pace.pointer);
        } else if (instruction.opcode == OP_END) {
            break;
        }
    }
    forget_above(deployment, deployment->ledger.end);
    return left == 0 || FAIL(decoder->problem,
                             "%s: its ledger counts %u bytes, but %s stops after %u, or takes over "
                             "ten million steps",
                             deployment->name, deployment->ledger.stored, program->path,
                             deployment->ledger.stored - left);
}

static void read_stamp(anchor_t *anchor, const memory_t *memory, const pace_t *pace, uint8_t mask)
{
    double expected_s = anchor->instant_s + pace->elapsed_s - anchor->elapsed_s;
    double instant_s =
        calendar_resolve_s(mask, &memory->bytes[pace->pointer], anchor->instant_s, expected_s);
    if (isnan(instant_s)) {
        anchor->bad_stamps++;
    } else {
        anchor->instant_s = instant_s;
        anchor->elapsed_s = pace->elapsed_s;
    }
}

static value_t read_value(const memory_t *memory, const pace_t *pace,
                          const instruction_t *instruction, uint32_t index)
{
    uint32_t address = pace->pointer + VALUE_SIZE * index;
    value_t value = {
        .port = (uint8_t)(instruction->opcode == OP_TEMP ? TEMPERATURE_PORT : pace->port),
        .sampling_hz = (uint8_t)pace->sampling_hz,
        .is_lost = !is_known(memory, address, VALUE_SIZE),
        .instruction_at = instruction->at,
        .number = (uint16_t)bytes_get(&memory->bytes[address], VALUE_SIZE),
    };
    if (instruction->opcode == OP_PULSE) {
        pace_t after = *pace;
        pace_advance(&after, instruction);
        value.channel = index ? CHANNEL_DEVIATION : CHANNEL_PERIOD;
        value.time_s = (pace->elapsed_s + after.elapsed_s) / 2;
    } else {
        uint8_t led = instruction_led(instruction);
        value.channel = led ? (uint8_t)(led - 1) : CHANNEL_TEMPERATURE;
        value.time_s = pace_mean_s(pace, instruction, index);
        value.is_lost |= value.number > FULL_SCALE;
    }
    return value;
}

static void read_record(record_t *record, anchor_t *anchor, const decoder_t *decoder)
{
    const program_t *program = decoder->program;
    uint32_t end = record->address + record->size;
    pace_t pace = record->pace;
    instruction_t instruction;
    for (uint16_t at = record->script_at; pace.pointer < end; at += instruction.size) {
        script_read(program->code, program->size, at, &instruction);
        uint32_t whole = instruction_stored_size(&instruction);
        uint32_t size = whole < end - pace.pointer ? whole : end - pace.pointer;
        if (instruction.opcode != OP_TIME) {
            for (uint32_t i = 0; i < size / VALUE_SIZE; i++) {
                value_t value = read_value(decoder->memory, &pace, &instruction, i);
                record->has_loss |= value.is_lost;
                record->values[record->value_count++] = value;
            }
        } else if (!is_known(decoder->memory, pace.pointer, size)) {
            record->has_loss = true;
        } else if (size == whole && size > 0) {
            read_stamp(anchor, decoder->memory, &pace, (uint8_t)instruction.time_mask);
        }
        pace_advance(&pace, &instruction);
    }
    double lag_s = anchor->instant_s - anchor->started_s - anchor->elapsed_s;
    record->time_s = record->pace.elapsed_s + lag_s;
    for (size_t i = 0; i < record->value_count; i++) {
        record->values[i].time_s += lag_s;
    }
}

static void read_records(deployment_t *deployment, const decoder_t *decoder)
{
    double started_s = isnan(deployment->started_s) ? 0 : deployment->started_s;
    anchor_t anchor = {.instant_s = started_s, .started_s = started_s};
    value_t *values = ARENA_ARRAY(decoder->arena, value_t, deployment->ledger.end / VALUE_SIZE);
    for (size_t i = 0; i < deployment->record_count; i++) {
        record_t *record = &deployment->records[i];
        record->values = values;
        read_record(record, &anchor, decoder);
        values += record->value_count;
    }
    if (isnan(deployment->started_s)) {
        warnings_add(decoder->warnings, "%s: the clock had no valid time at the start",
                     deployment->name);
    }
    if (anchor.bad_stamps) {
        warnings_add(decoder->warnings, "%s: time stamps that are no time, and were not used: %zu",
                     deployment->name, anchor.bad_stamps);
    }
}

static bool check_data(deployment_t *deployment, const decoder_t *decoder)
{
    const memory_t *memory = decoder->memory;
    const ledger_t *ledger = &deployment->ledger;
    size_t harmed = 0;
    size_t first = 0;
    for (size_t i = deployment->record_count; i-- > 0;) {
        if (deployment->records[i].has_loss) {
            harmed++;
            first = i + 1;
        }
    }
    if (harmed) {
        warnings_add(decoder->warnings,
                     "%s: bytes are lost in %zu of %zu records, first in record %zu", memory->name,
                     harmed, deployment->record_count, first);
    }
    // By the time it has stored anything, a run has written both slots.
    bool lacks_slot = ledger->stored > 0 && !is_known(memory, LEDGER_ADDRESS, LEDGER_SIZE);
    if (lacks_slot) {
        warnings_add(decoder->warnings, "%s: part of the ledger is lost, so the last record may be",
                     memory->name);
    }
    bool has_checksum = (uint16_t)bytes_crc(0, memory->bytes, ledger->end) == ledger->data_check;
    deployment->is_intact = has_checksum && !harmed && !lacks_slot;

    // Where lines are lost the checksum cannot hold, but each of the others had its own.
    bool lacks_lines = !is_known(memory, 0, ledger->end) && !memory->has_contradiction;
    if (!has_checksum && lacks_lines && !harmed) {
        warnings_add(decoder->warnings,
                     "%s: the data's checksum fails, perhaps for lost lines between the records",
                     memory->name);
    }
    if (has_checksum || lacks_lines) {
        return true;
    }
    if (decoder->salvages) {
        warnings_add(decoder->warnings, "%s: the data fail their checksum, so some value is wrong",
                     memory->name);
    }
    return decoder->salvages ||
           FAIL(decoder->problem,
                "%s: the data fail their checksum: the memory is damaged, or the files are mixed "
                "up. --salvage decodes them all the same",
                memory->name);
}

bool deployment_decode(deployment_t *deployment, const decoder_t *decoder)
{
    *deployment = (deployment_t){.name = decoder->memory->name};
    if (!read_ledger(&deployment->ledger, decoder) || !find_records(deployment, decoder)) {
        return false;
    }
    deployment->started_s = calendar_instant_s(deployment->ledger.started);
    read_records(deployment, decoder);
    return check_data(deployment, decoder);
}
