#include "tools/nirs-host/compiler.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "firmware/nirs-logger/format/bytes.h"
#include "firmware/nirs-logger/format/ledger.h"
#include "sim/base/choices.h"
#include "tools/nirs-host/hex.h"
#include "tools/nirs-host/mnemonics.h"
#include "tools/nirs-host/words.h"

#define MAX_LABELS 256
#define THESIS_ORIGIN 0xB600

typedef struct {
    const char *name;
    uint16_t at;
    int line;
} label_t;

typedef struct {
    program_t *program;
    problem_t *problem;
    label_t labels[MAX_LABELS];
    size_t label_count;

    int line;
    const mnemonic_t *mnemonic;
    char **operands;
    size_t operand_count;
} compiler_t;

const char *fault_text(script_fault_t fault)
{
    static const char *const texts[] = {
        [SCRIPT_GOOD] = "",
        [SCRIPT_BAD_SIZE] = "the script has no instructions",
        [SCRIPT_BAD_OPCODE] = "there is no such opcode",
        [SCRIPT_CUT_SHORT] = "the last instruction is cut short",
        [SCRIPT_BAD_OPERAND] = "an operand is out of range",
        [SCRIPT_BAD_TARGET] = "a loop must go back to an instruction, and not into another loop",
        [SCRIPT_TOO_DEEP] = "loops nest 8 deep at most",
        [SCRIPT_IDLE_LOOP] = "this loop neither stores, measures nor waits",
    };
    return texts[fault];
}

// The thesis writes most operands in bare hexadecimal, so what looks like that is refused.
static bool read_number(const char *word, bool may_be_padded, unsigned long *number,
                        problem_t *problem)
{
    size_t prefix = word[0] == '$' ? 1 : strncasecmp(word, "0x", 2) == 0 ? 2 : 0;
    const char *digits = word + prefix;
    if (!*digits || digits[hex_length(digits)]) {
        return FAIL(problem, "\"%.40s\" is not a whole number such as 37, 0x25 or $25", word);
    }
    *number = strtoul(digits, NULL, prefix ? 16 : 10);
    if (!prefix && digits[strspn(digits, "0123456789")]) {
        return FAIL(problem, "write hexadecimal as 0x%.40s", word);
    }
    if (!prefix && !may_be_padded && digits[0] == '0' && *number >= 10) {
        return FAIL(problem, "%.40s could be decimal or hexadecimal; write %lu or 0x%.40s", word,
                    *number, word);
    }
    return true;
}

static const label_t *find_label(const compiler_t *compiler, const char *name)
{
    for (size_t i = 0; i < compiler->label_count; i++) {
        if (strcasecmp(compiler->labels[i].name, name) == 0) {
            return &compiler->labels[i];
        }
    }
    return NULL;
}

static bool is_name(const char *word)
{
    return isalpha((unsigned char)word[0]) || word[0] == '_';
}

static bool add_label(compiler_t *compiler, const char *name)
{
    const label_t *earlier = find_label(compiler, name);
    if (!is_name(name)) {
        return FAIL(compiler->problem, "a label starts with a letter, unlike \"%.40s\"", name);
    }
    if (earlier) {
        return FAIL(compiler->problem, "the label \"%.40s\" is on line %d already", name,
                    earlier->line);
    }
    if (compiler->label_count == MAX_LABELS) {
        return FAIL(compiler->problem, "a script has %d labels at most", MAX_LABELS);
    }
    compiler->labels[compiler->label_count++] =
        (label_t){name, compiler->program->size, compiler->line};
    return true;
}

static bool read_label(const compiler_t *compiler, const char *name, unsigned long *back)
{
    const label_t *label = find_label(compiler, name);
    if (label) {
        *back = (unsigned long)(compiler->program->size - label->at);
        return *back > 0 || FAIL(compiler->problem, "%s", fault_text(SCRIPT_IDLE_LOOP));
    }
    choices_t choices = {.wanted = name};
    for (size_t i = 0; i < compiler->label_count; i++) {
        choices_add(&choices, compiler->labels[i].name);
    }
    problem_set(compiler->problem, "there is no label \"%.40s\" above this line", name);
    return choices_explain(&choices, compiler->problem);
}

static bool add_time_field(const char *name, unsigned long *mask, problem_t *problem)
{
    choices_t choices = {.wanted = name};
    for (int field = 0; field < TIME_FIELDS; field++) {
        if (strcasecmp(time_field_names[field], name) == 0) {
            *mask |= (unsigned)TIME_BIT(field);
            return true;
        }
        choices_add(&choices, time_field_names[field]);
    }
    problem_set(problem, "unknown field of time \"%.40s\"", name);
    return choices_explain(&choices, problem);
}

static bool read_operand(const compiler_t *compiler, size_t index, unsigned long *value)
{
    const mnemonic_t *mnemonic = compiler->mnemonic;
    const char *word = compiler->operands[index];
    uint8_t opcode = mnemonic->opcode;
    operand_rule_t rule = script_rules(opcode)[index];
    if (opcode == OP_LOOP && index == 0 && is_name(word)) {
        return read_label(compiler, word, value);
    }
    if (opcode == OP_LOOP && index == 1) {
        rule.max = LOOP_USED_UP - 1;
        word = strcasecmp(word, "forever") == 0 ? "0" : word;
    }
    bool is_decimal_in_thesis = opcode == OP_DELAY || opcode == OP_SAMFREQ || opcode == OP_LEDFREQ;
    if (!read_number(word, is_decimal_in_thesis, value, compiler->problem)) {
        problem_prefix(compiler->problem, "%s's %s: ", mnemonic->name, mnemonic->operands[index]);
        return false;
    }
    return (*value >= rule.min && *value <= rule.max) ||
           FAIL(compiler->problem, "%s's %s must be from %u to %u, not %.40s", mnemonic->name,
                mnemonic->operands[index], rule.min, rule.max, word);
}

static bool check_operand_count(const compiler_t *compiler)
{
    const mnemonic_t *mnemonic = compiler->mnemonic;
    size_t count = 0;
    problem_set(compiler->problem, "%s takes", mnemonic->name);
    for (; count < MAX_OPERANDS && mnemonic->operands[count]; count++) {
        problem_append(compiler->problem, "%s %s", count ? "," : "", mnemonic->operands[count]);
    }
    problem_append(compiler->problem, "%s, but has %zu operand%s", count ? "" : " nothing",
                   compiler->operand_count, compiler->operand_count == 1 ? "" : "s");
    return count == compiler->operand_count;
}

static bool read_operands(const compiler_t *compiler, unsigned long *values)
{
    bool names_fields = compiler->mnemonic->opcode == OP_TIME && compiler->operand_count > 0 &&
                        is_name(compiler->operands[0]);
    bool ok = names_fields || check_operand_count(compiler);
    for (size_t i = 0; ok && i < compiler->operand_count; i++) {
        ok = names_fields ? add_time_field(compiler->operands[i], values, compiler->problem)
                          : read_operand(compiler, i, &values[i]);
    }
    return ok;
}

static bool emit(const compiler_t *compiler, const unsigned long *values)
{
    uint8_t bytes[1 + 2 * MAX_OPERANDS] = {compiler->mnemonic->opcode};
    uint16_t size = 1;
    const operand_rule_t *rules = script_rules(bytes[0]);
    for (size_t i = 0; i < MAX_OPERANDS && rules[i].size; size += rules[i++].size) {
        bytes_put(&bytes[size], rules[i].size, (uint32_t)values[i]);
    }
    instruction_t instruction;
    if (script_read(bytes, size, 0, &instruction) != SCRIPT_GOOD) {
        return bytes[0] == OP_PULSE
                   ? FAIL(compiler->problem, "PULSE's slots must be 1, 2 or 4")
                   : FAIL(compiler->problem, "in segment 4 the data end at offset 0x%lX",
                          DATA_SIZE % SEGMENT_SIZE);
    }
    program_t *program = compiler->program;
    if (program->size + size > SCRIPT_MAX_SIZE) {
        return FAIL(compiler->problem, "the script outgrows the logger's %d bytes here",
                    SCRIPT_MAX_SIZE);
    }
    program->lines[program->size] = compiler->line;
    memcpy(&program->code[program->size], bytes, size);
    program->size += size;
    return true;
}

// Scripts hold no addresses, so ORG changes nothing. It is there for the thesis's scripts.
static bool check_origin(const compiler_t *compiler)
{
    unsigned long origin = 1;
    if (compiler->operand_count == 1 &&
        !read_number(compiler->operands[0], false, &origin, compiler->problem)) {
        return false;
    }
    return (compiler->program->size == 0 && (origin == 0 || origin == THESIS_ORIGIN)) ||
           FAIL(compiler->problem, "ORG must come first, and be 0 or 0x%X", THESIS_ORIGIN);
}

static bool compile_line(compiler_t *compiler, char **words, size_t count)
{
    if (count > MAX_WORDS) {
        return FAIL(compiler->problem, "the line has too many words; a comment starts with ;");
    }
    char *colon = strchr(words[0], ':');
    if (colon) {
        *colon = '\0';
        if (!add_label(compiler, words[0])) {
            return false;
        }
        words[0] = colon + 1;
        if (!*words[0]) {
            words++;
            count--;
        }
    }
    if (count == 0) {
        return true;
    }
    compiler->operands = words + 1;
    compiler->operand_count = count - 1;
    if (strcasecmp(words[0], "ORG") == 0) {
        return check_origin(compiler);
    }
    compiler->mnemonic = mnemonic_named(words[0], compiler->problem);
    unsigned long values[MAX_OPERANDS] = {0};
    return compiler->mnemonic && read_operands(compiler, values) && emit(compiler, values);
}

bool compile(program_t *program, char *text, problem_t *problem)
{
    problem_t cause;
    compiler_t compiler = {.program = program, .problem = &cause};
    for (words_t words = {.rest = text}; words_next(&words, " \t,");) {
        compiler.line = words.line;
        if (!compile_line(&compiler, words.words, words.count)) {
            return FAIL(problem, "%s:%d: %s", program->path, words.line, cause.message);
        }
    }
    uint16_t at;
    script_fault_t fault = script_check(program->code, program->size, &at);
    return !fault || FAIL(problem, "%s:%d: %s", program->path,
                          program->size ? program->lines[at] : 1, fault_text(fault));
}
