#include "tools/nirs-host/listing.h"

#include <math.h>

#include "tools/nirs-host/mnemonics.h"
#include "tools/nirs-host/pace.h"

#define MAX_INSTRUCTION_SIZE 6

typedef enum {
    FATE_UNKNOWN,
    FATE_ENDS,
    FATE_FILLS,
    FATE_NEVER_FILLS,
} fate_t;

// The latest pass through the loop that a LOOP closes, or the first through any other instruction.
typedef struct {
    bool is_reached, has_jumped;
    pace_t pace;
    uint64_t stored;
    double pass_s;
    uint64_t pass_size;
} visit_t;

typedef struct {
    visit_t visits[SCRIPT_MAX_SIZE + 1];
    fate_t fate;
    pace_t pace;
    uint64_t stored;
    bool waits_for_key;
} forecast_t;

static void visit_loop(forecast_t *forecast, const instruction_t *loop, bool jumps)
{
    visit_t *visit = &forecast->visits[loop->at];
    if (visit->has_jumped) {
        visit->pass_s = forecast->pace.elapsed_s - visit->pace.elapsed_s;
        visit->pass_size = forecast->stored - visit->stored;
        if (loop->loop.count == LOOP_ENDLESS && visit->pace.pointer == forecast->pace.pointer) {
            forecast->fate = FATE_NEVER_FILLS;
        }
    }
    visit->has_jumped = jumps;
    visit->pace = forecast->pace;
    visit->stored = forecast->stored;
}

static void fill_up(forecast_t *forecast, const pace_t *before)
{
    pace_t *pace = &forecast->pace;
    double share = (double)(DATA_SIZE - before->pointer) / (pace->pointer - before->pointer);
    pace->elapsed_s = before->elapsed_s + share * (pace->elapsed_s - before->elapsed_s);
    forecast->fate = FATE_FILLS;
}

static void foresee(forecast_t *forecast, const program_t *program)
{
    *forecast = (forecast_t){.pace = pace_start(0)};
    script_walk_t walk = {.code = program->code, .size = program->size};
    for (int step = 0; step < MAX_STEPS && forecast->fate == FATE_UNKNOWN; step++) {
        instruction_t instruction = script_next(&walk);
        visit_t *visit = &forecast->visits[instruction.at];
        pace_t before = forecast->pace;
        if (instruction.opcode == OP_LOOP) {
            visit_loop(forecast, &instruction, walk.at < instruction.at);
        } else if (!visit->is_reached) {
            visit->pace = before;
        }
        visit->is_reached = true;
        pace_advance(&forecast->pace, &instruction);
        forecast->stored += instruction_stored_size(&instruction);
        forecast->waits_for_key |= instruction.opcode == OP_WAITKEY;
        if (forecast->pace.pointer > DATA_SIZE) {
            fill_up(forecast, &before);
        } else if (instruction.opcode == OP_END) {
            forecast->fate = FATE_ENDS;
        }
    }
}

static instruction_t instruction_at(const program_t *program, uint16_t at)
{
    instruction_t instruction;
    script_read(program->code, program->size, at, &instruction);
    return instruction;
}

static void write_duration(FILE *stream, double time_s)
{
    double minutes = round(time_s / 60);
    if (time_s < 600) {
        fprintf(stream, "%.1f s", time_s);
    } else {
        fprintf(stream, "%.0f h %.0f min", floor(minutes / 60), fmod(minutes, 60));
    }
}

static void write_loop(const program_t *program, const instruction_t *loop, const visit_t *visit,
                       FILE *stream)
{
    fprintf(stream, "The loop from %04X to %04X", loop->at - loop->loop.back, loop->at);
    if (program->lines[loop->at]) {
        fprintf(stream, ", on line %d,", program->lines[loop->at]);
    }
    fprintf(stream, " stores %llu bytes every ", (unsigned long long)visit->pass_size);
    write_duration(stream, visit->pass_s);
    fputs(".\n", stream);
}

void listing_write_summary(const program_t *program, FILE *stream)
{
    static const char *const fates[] = {
        [FATE_UNKNOWN] = "It still runs after ",
        [FATE_ENDS] = "It ends after about ",
        [FATE_FILLS] = "The memory is full after about ",
    };
    forecast_t forecast;
    foresee(&forecast, program);
    fprintf(stream, "%u of %d bytes, with the check %04X.\n", program->size, SCRIPT_MAX_SIZE,
            program_check(program));
    for (uint16_t at = 0; at < program->size; at += instruction_at(program, at).size) {
        const visit_t *visit = &forecast.visits[at];
        if (visit->pass_s > 0 || visit->pass_size > 0) {
            instruction_t loop = instruction_at(program, at);
            write_loop(program, &loop, visit, stream);
        }
    }
    if (forecast.fate == FATE_NEVER_FILLS) {
        fputs("It runs for ever, and never fills the memory.\n", stream);
        return;
    }
    fputs(fates[forecast.fate], stream);
    write_duration(stream, forecast.pace.elapsed_s);
    fputs(forecast.waits_for_key ? " and the waits for a key" : "", stream);
    if (forecast.fate == FATE_ENDS) {
        fprintf(stream, ", having stored %llu bytes", (unsigned long long)forecast.stored);
    }
    fputs(".\n", stream);
}

static void write_instruction(const program_t *program, const instruction_t *instruction,
                              FILE *stream)
{
    fprintf(stream, "%4d  %04X  ", program->lines[instruction->at], instruction->at);
    for (int i = 0; i < instruction->size; i++) {
        fprintf(stream, "%02X ", program->code[instruction->at + i]);
    }
    const mnemonic_t *mnemonic = mnemonic_of(instruction->opcode);
    fprintf(stream, "%*s %6u  %s", 3 * (MAX_INSTRUCTION_SIZE - instruction->size), "",
            instruction_stored_size(instruction), mnemonic->name);
    for (int i = 0; i < MAX_OPERANDS && mnemonic->operands[i]; i++) {
        fprintf(stream, " %u", instruction->operands[i]);
    }
    fputc('\n', stream);
}

void listing_write(const program_t *program, FILE *stream)
{
    fputs("Line  At    Bytes               Stores  Instruction\n", stream);
    uint32_t record_size = 0;
    for (uint16_t at = 0; at < program->size;) {
        instruction_t instruction = instruction_at(program, at);
        write_instruction(program, &instruction, stream);
        record_size += instruction_stored_size(&instruction);
        at += instruction.size;
        if (record_size && (instruction_ends_record(&instruction) || at == program->size)) {
            fprintf(stream, "%37u  in this record, of which the memory holds %lu\n", record_size,
                    DATA_SIZE / record_size);
            record_size = 0;
        }
    }
    fputc('\n', stream);
    listing_write_summary(program, stream);
}

static const char *oddity(const instruction_t *instruction, const visit_t *visit)
{
    if (!visit->is_reached) {
        return "the run never gets this far";
    }
    bool is_optical = instruction_led(instruction) || instruction->opcode == OP_PULSE;
    return is_optical && visit->pace.port == TEMPERATURE_PORT ? "port 4 is the thermometer's"
                                                              : NULL;
}

void listing_warn(const program_t *program, warnings_t *warnings)
{
    forecast_t forecast;
    foresee(&forecast, program);
    for (uint16_t at = 0; at < program->size; at += instruction_at(program, at).size) {
        instruction_t instruction = instruction_at(program, at);
        const visit_t *visit = &forecast.visits[at];
        bool is_excused =
            instruction.opcode == OP_END || (!visit->is_reached && forecast.fate == FATE_UNKNOWN);
        const char *text = is_excused ? NULL : oddity(&instruction, visit);
        if (text) {
            warnings_add(warnings, "%s:%d: %s", program->path, program->lines[at], text);
        }
        if (text && !visit->is_reached) {
            return;
        }
    }
}
