#include "tools/nirs-host/pace.h"

#include <math.h>

pace_t pace_start(uint32_t pointer)
{
    return (pace_t){DEFAULT_SAMPLING_HZ, DEFAULT_PORT, pointer, 0};
}

// The instant of a sample of the instruction that comes next, without the gaps.
static double sample_s(const pace_t *pace, const instruction_t *instruction, double index)
{
    bool is_slow = pace->port == PULSE_PORT && instruction_led(instruction);
    double settle_s = (is_slow ? DEFAULT_PORT_2_SETTLE_MS : DEFAULT_SETTLE_MS) / 1e3;
    return pace->elapsed_s + settle_s + fmax(index, 0) / pace->sampling_hz;
}

static double gaps_s(const instruction_t *instruction, double count)
{
    return fmax(count, 0) * instruction->means.gap_ticks / GAP_TICKS_PER_S;
}

double pace_mean_s(const pace_t *pace, const instruction_t *instruction, uint32_t index)
{
    return sample_s(pace, instruction, (index + 0.5) * instruction->means.averages - 0.5) +
           gaps_s(instruction, index);
}

void pace_advance(pace_t *pace, const instruction_t *instruction)
{
    pace->pointer += instruction_stored_size(instruction);
    if (instruction->opcode == OP_TEMP || instruction_led(instruction)) {
        double count = instruction->means.count;
        pace->elapsed_s = sample_s(pace, instruction, count * instruction->means.averages - 1) +
                          gaps_s(instruction, count - 1);
        return;
    }
    switch (instruction->opcode) {
    case OP_PULSE:
        pace->elapsed_s =
            sample_s(pace, instruction, PULSE_PHASES * instruction->pulse.phase_length - 1);
        break;
    case OP_DELAY: {
        // The alarm comes on a whole second.
        int delay_s = (instruction->delay.hours * 60 + instruction->delay.minutes) * 60 +
                      instruction->delay.seconds;
        pace->elapsed_s = fmax(pace->elapsed_s, floor(pace->elapsed_s) + delay_s);
        break;
    }
    case OP_MEM:
        pace->pointer = memory_address(instruction->mem.segment, instruction->mem.offset);
        break;
    case OP_SAMFREQ:
        pace->sampling_hz = instruction->frequency_hz;
        break;
    case OP_PORT:
        pace->port = instruction->port;
        break;
    default:
        break;
    }
}
