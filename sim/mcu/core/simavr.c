#include "sim/mcu/core/simavr.h"

#include <avr_watchdog.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "models/units.h"

// simavr completes an access before it reports the address as bad, and never checks one to flash.
// These cover all that an instruction can name. Pages that stay untouched cost nothing.
#define DATA_SPACE_BYTES 0x10000
#define PROGRAM_SPACE_BYTES (0x1000000 + 0x1000) // SPM may write a page past the last address

// The library exports its list of cores, but no installed header declares it.
extern avr_kind_t *avr_kind[];

// Setting up the ATmega16M1's LIN port writes outside simavr's table of registers.
static const char *usable_name(const avr_kind_t *kind, size_t index)
{
    bool usable = index < COUNT_OF(kind->names) && strcmp(kind->names[0], "atmega16m1") != 0;
    return usable ? kind->names[index] : NULL;
}

const char *simavr_chip_name(size_t index)
{
    for (avr_kind_t **kind = avr_kind; *kind; kind++) {
        for (size_t i = 0; usable_name(*kind, i); i++) {
            if (index-- == 0) {
                return (*kind)->names[i];
            }
        }
    }
    return NULL;
}

const avr_kind_t *simavr_find_kind(const char *chip)
{
    for (avr_kind_t **kind = avr_kind; *kind; kind++) {
        for (size_t i = 0; usable_name(*kind, i); i++) {
            if (strcmp((*kind)->names[i], chip) == 0) {
                return *kind;
            }
        }
    }
    return NULL;
}

// The log is the only place where simavr tells of a bad opcode, or of which address was bad.
static void read_log(avr_t *avr, const int level, const char *format, va_list arguments)
{
    if (level != LOG_ERROR || !avr || !avr->custom.data) {
        return;
    }
    const simavr_listener_t *listener = avr->custom.data;
    bool writing = strstr(format, "Invalid write address") != NULL;
    if (writing || strstr(format, "Invalid read address")) {
        unsigned address = 0;
        for (int i = 0; i < 4; i++) { // it follows the PC, the stack pointer and the opcode
            address = va_arg(arguments, unsigned);
        }
        listener->bad_access(listener->context, (uint16_t)address, writing);
    } else if (strstr(format, "Invalid Opcode")) {
        listener->bad_opcode(listener->context);
    }
}

// Some stock peripherals call printf() as they are set up.
static void init_with_stdout_muted(avr_t *avr)
{
    flockfile(stdout);
    fflush(stdout);
    int saved = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    int sink = open("/dev/null", O_WRONLY | O_CLOEXEC);
    bool muted = saved >= 0 && sink >= 0 && dup2(sink, STDOUT_FILENO) >= 0;
    avr_init(avr);
    fflush(stdout);
    if (muted) {
        dup2(saved, STDOUT_FILENO);
    }
    if (saved >= 0) {
        close(saved);
    }
    if (sink >= 0) {
        close(sink);
    }
    funlockfile(stdout);
}

static uint8_t *enlarge(uint8_t *memory, size_t size, size_t new_size)
{
    uint8_t *larger = calloc(new_size, 1);
    if (!larger) {
        abort(); // as the arena does
    }
    memcpy(larger, memory, size);
    free(memory);
    return larger;
}

// avr_terminate() forgets the signals that belong to no peripheral, and the pool that lists them.
static void destroy(void *resource)
{
    avr_t *avr = resource;
    for (avr_io_t *io = avr->io_port; io; io = io->next) {
        if (strcmp(io->kind, "watchdog") == 0) { // without a vector, it is not even in the pool
            avr_free_irq(((avr_watchdog_t *)io)->watchdog.irq, AVR_INT_IRQ_COUNT);
        }
    }
    for (int i = 0; i < avr->interrupts.vector_count; i++) { // some lie in memory that it frees
        avr_free_irq(avr->interrupts.vector[i]->irq, AVR_INT_IRQ_COUNT);
    }
    avr_terminate(avr);
    for (int i = 0; i < avr->irq_pool.count; i++) {
        avr_irq_t *irq = avr->irq_pool.irq[i];
        if (!irq) {
            continue;
        }
        // Only the signals of a register, from avr_iomem_getirq(), are left in blocks of their own.
        avr_free_irq(irq, irq->flags & IRQ_FLAG_ALLOC ? AVR_IOMEM_IRQ_ALL + 1 : 1);
    }
    free((void *)avr->irq_pool.irq);
    free(avr);
}

void simavr_reset(avr_t *avr, bool power_was_lost)
{
    if (power_was_lost) {
        memset(avr->data, 0, avr->ramend + 1U);
    }
    // simavr would move the stack pointer through its hooks, which take that for a push.
    avr_io_write_t stack_hook = avr->io[AVR_DATA_TO_IO(R_SPL)].w.c;
    avr->io[AVR_DATA_TO_IO(R_SPL)].w.c = NULL;
    avr_reset(avr);
    avr->io[AVR_DATA_TO_IO(R_SPL)].w.c = stack_hook;
}

avr_t *simavr_create(arena_t *arena, const avr_kind_t *kind, bool with_peripherals,
                     simavr_listener_t *listener)
{
    avr_global_logger_set(read_log);
    avr_t *avr = kind->make();
    if (with_peripherals) {
        init_with_stdout_muted(avr);
    } else {
        avr->init = NULL;
        avr->reset = NULL;
        avr_init(avr);
    }
    avr->custom.data = listener;
    avr->data = enlarge(avr->data, avr->ramend + 1U, DATA_SPACE_BYTES);
    avr->flash = enlarge(avr->flash, avr->flashend + 1U, PROGRAM_SPACE_BYTES);
    arena_defer(arena, destroy, avr);
    return avr;
}
