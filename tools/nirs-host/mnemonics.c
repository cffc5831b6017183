#include "tools/nirs-host/mnemonics.h"

#include <strings.h>

#include "sim/base/choices.h"

const char *const time_field_names[TIME_FIELDS] = {"year", "month",  "day",
                                                   "hour", "minute", "second"};

static const mnemonic_t mnemonics[] = {
    {OP_PULSE, "PULSE", {"window", "slots", "tolerance", "phase"}},
    {OP_LED1, "LED1", {"count", "gap", "averages"}},
    {OP_LED2, "LED2", {"count", "gap", "averages"}},
    {OP_LED3, "LED3", {"count", "gap", "averages"}},
    {OP_LED4, "LED4", {"count", "gap", "averages"}},
    {OP_LED5, "LED5", {"count", "gap", "averages"}},
    {OP_LED6, "LED6", {"count", "gap", "averages"}},
    {OP_TEMP, "TEMP", {"count", "gap", "averages"}},
    {OP_TEMP, "TEMPERATURE", {"count", "gap", "averages"}},
    {OP_TIME, "TIME", {"mask"}},
    {OP_DELAY, "DELAY", {"hours", "minutes", "seconds"}},
    {OP_LOOP, "LOOP", {"label", "count"}},
    {OP_MEM, "MEM", {"segment", "offset"}},
    {OP_MEM, "MEMORY", {"segment", "offset"}},
    {OP_SAMFREQ, "SAMFREQ", {"frequency"}},
    {OP_LEDFREQ, "LEDFREQ", {"frequency"}},
    {OP_PORT, "PORT", {"number"}},
    {OP_WAITKEY, "WAITKEY", {0}},
    {OP_BREAKENABLE, "BREAKENABLE", {0}},
    {OP_END, "END", {0}},
    {0},
};

const mnemonic_t *mnemonic_named(const char *name, problem_t *problem)
{
    choices_t choices = {.wanted = name};
    for (const mnemonic_t *mnemonic = mnemonics; mnemonic->name; mnemonic++) {
        if (strcasecmp(mnemonic->name, name) == 0) {
            return mnemonic;
        }
        choices_add(&choices, mnemonic->name);
    }
    problem_set(problem, "unknown instruction \"%.40s\"", name);
    choices_explain(&choices, problem);
    return NULL;
}

const mnemonic_t *mnemonic_of(uint8_t opcode)
{
    const mnemonic_t *mnemonic = mnemonics;
    while (mnemonic->opcode != opcode) {
        mnemonic++;
    }
    return mnemonic;
}
