#include "sim/mcu/core/fault.h"

#include "models/units.h"
#include "sim/image/inlined.h"
#include "sim/image/opcode.h"

void fault_describe(const fault_t *fault, const image_t *image, problem_t *problem)
{
    problem_set(problem, "the firmware crashed at %.6f s: ", s_from_ns(fault->time_ns));
    if (fault->kind == FAULT_WILD_JUMP) {
        problem_append(problem, "it jumped to 0x%04x, outside the program; it was last seen",
                       fault->address);
    } else if (fault->kind == FAULT_STACK_OVERFLOW) {
        problem_append(problem, "its stack ran into the data, which ends at 0x%04x,",
                       fault->address);
    } else if (fault->kind != FAULT_BAD_OPCODE) {
        problem_append(problem, "it %s 0x%04x, outside RAM,",
                       fault->kind == FAULT_BAD_READ ? "read from" : "wrote to", fault->address);
    } else if (fault->pc + 2 <= image->flash_size) {
        problem_append(problem, "it met the bad opcode 0x%04x", opcode_at(image->flash, fault->pc));
    } else {
        problem_append(problem, "it met a bad opcode");
    }
    problem_append(problem, " at 0x%04x", fault->pc);
    const image_function_t *function = image_function_at(image, fault->pc);
    char inlined[128];
    if (image_inlined_at(image, fault->pc, inlined, sizeof inlined)) {
        problem_append(problem, " in %s(), inlined", inlined);
    }
    if (function) {
        problem_append(problem, " in %s()", function->name);
    }
}
