/*
 * libvitalrig runs AVR firmware against a simulated body and circuit, under your program's control.
 *
 *     vitalrig_t *rig = vitalrig_new();
 *     const vitalrig_event_t *line;
 *     if (vitalrig_open(rig, "monitor.json") ||
 *         vitalrig_run_until(rig, 10) ||
 *         vitalrig_set(rig, "subject.heart_rate_bpm", 120) ||
 *         vitalrig_wait(rig, "serial", 5, &line)) {
 *         fprintf(stderr, "%s\n", vitalrig_error(rig));
 *     } else {
 *         printf("at %.3f s it printed %s\n", line->time_s, line->text);
 *     }
 *     vitalrig_close(rig);
 *
 *     cc test.c $(pkg-config --cflags --libs vitalrig)
 *
 * Scenarios. A scenario is JSON that names a board, firmware (.ino, .elf or .hex) and a duration.
 * It may also describe the subject, and list checks under "expect":
 *
 *     {"board": "uno-pulse-sensor", "firmware": "monitor.ino", "duration_s": 60}
 *
 * Names. All that can be observed is a signal: "subject.beat", the pin "D13", "serial", a probe of
 * the board. `vitalrig list FILE` shows those of a scenario. Where a scenario has several "nodes",
 * the names of their signals, pins, variables and memories begin with "NODE.". The I2C lines
 * "SDA" and "SCL" exist only if the scenario, an output or a listener names them before the start.
 *
 * Time. Times are in simulated seconds since the start, and pass only inside calls. The models
 * advance in steps of the board's "step_s". The same scenario, seed and calls always give the same
 * results, and where a program pauses or what it reads changes none of them.
 *
 * Errors. A call that fails returns a negative code, and vitalrig_error() has the message. After
 * MISUSE and BAD_INPUT the run is as it was. The library prints nothing, handles no POSIX signals
 * and never exits; but it aborts if memory runs out.
 *
 * Memory. The library copies what you pass. What it hands out belongs to the handle.
 *
 * Threads. Any number of handles can be open at once, and none affects another. A handle is for
 * one thread at a time. Different handles may run in parallel, but vitalrig_open(),
 * vitalrig_open_text() and vitalrig_output() must not overlap with one another: they use the
 * process-wide state of other libraries. Opening also replaces simavr's logger, and on some chips
 * points standard output at /dev/null for a moment.
 *
 * Versions. Later ones add functions, codes, and members at the ends of the structs, which only the
 * library allocates. Nothing here changes while the library is libvitalrig.so.1.
 */
#ifndef VITALRIG_H
#define VITALRIG_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What every function of type int returns. */
enum vitalrig_code {
    VITALRIG_OK = 0,
    VITALRIG_MISUSE = -1,       /* a NULL, a call out of order, a time that has passed */
    VITALRIG_BAD_INPUT = -2,    /* a bad scenario or path, an unknown name, a value out of range */
    VITALRIG_ENDED = -3,        /* the run has ended, or ends before the time in question */
    VITALRIG_TIMED_OUT = -4,    /* the event did not come; the run can go on */
    VITALRIG_CHECK_FAILED = -5, /* a check of the scenario does not hold */
    VITALRIG_CRASHED = -6,      /* the firmware did, which ends the run */
    VITALRIG_WRITE_FAILED = -7  /* an output could not be written */
};

/* One run of one scenario. */
typedef struct vitalrig vitalrig_t;

/* The release, such as "0.1.0". */
const char *vitalrig_version(void);

/* ---- Setting up, in this order ---- */

/* Never NULL. */
vitalrig_t *vitalrig_new(void);

/*
 * Changes the scenario that will be opened, as `--set PATH=VALUE` does. The value is JSON, or else
 * plain text. Opening reports any mistake in it.
 *
 *     "seed", "7"                          "firmware.file", "build/monitor.elf"
 *     "subject.heart_rate_bpm", "90"       "firmware.set.threshold", "520"
 *     "expect.+", "{\"check\": \"count\", \"signal\": \"D13\", \"min\": 1}"
 */
int vitalrig_override(vitalrig_t *rig, const char *path, const char *value);

/*
 * Lets the scenario have parts of the type "plugin", as `--allow-plugins` does. Opening it then
 * compiles their C files with cc, and runs that code in your process. Handles that are open at the
 * same time share the static variables of a plug-in, if it has any.
 */
int vitalrig_allow_plugins(vitalrig_t *rig);

/*
 * Loads a scenario from a file, or a built-in one such as "gloc-detector/pulse-stops". A sketch is
 * compiled with avr-gcc, and kept in ~/.cache/vitalrig. If this fails, it may be tried
 * again.
 */
int vitalrig_open(vitalrig_t *rig, const char *path);

/* The same from JSON text, whose paths start at the current folder. */
int vitalrig_open_text(vitalrig_t *rig, const char *json);

/*
 * Asks for a file. Call it before the run starts, which the first call to run, read, change or
 * judge does. The files appear when the run ends, and not at all if it is closed before that.
 *
 *     format    the file has                       `subject`, or with NULL
 *     "log"     each event and change, as CSV      signals, as in "D13,subject.*"; the usual ones
 *     "csv"     evenly spaced samples              the same
 *     "vcd"     a value change dump                the same
 *     "serial"  the bytes from the first USART     a node; the only one
 *     "memory"  a memory's image at the end        its name, such as "cpu_eeprom"; not NULL
 *     "json", "junit", "html"  the verdicts        must be NULL
 *
 * `rate_hz` is how often "csv" and "vcd" sample levels; 0 means 1000.
 */
int vitalrig_output(vitalrig_t *rig, const char *format, const char *path, const char *subject,
                    double rate_hz);

/* Frees the handle and all that came from it. NULL is allowed. */
void vitalrig_close(vitalrig_t *rig);

/* The message of the latest call that failed, with file, place and cause; "" if none has. */
const char *vitalrig_error(const vitalrig_t *rig);

/* ---- Running ---- */

/* Something that happened on a signal. */
typedef struct vitalrig_event {
    double time_s;
    double value;     /* of a reading or a probed variable; 0 or 1 for an edge; or else 1 */
    const char *text; /* a serial line without its end, or a display's rows; or else NULL */
} vitalrig_event_t;

/* How far the run has come. */
double vitalrig_time(const vitalrig_t *rig);

/*
 * Runs to this time, to within one instruction. With several nodes, it runs on to the end of that
 * step. Reaching "duration_s" ends the run; a later time is refused with ENDED.
 */
int vitalrig_run_until(vitalrig_t *rig, double time_s);

/*
 * Runs until the signal's next event: a rising edge, a beat, a reading or a line. Gives TIMED_OUT
 * once `limit_s` has passed without one, or ENDED if the run ends first.
 *
 * The event has its exact time, but the run stops up to one step after it. Nothing in that stretch
 * is lost: a wait that follows goes on from the event, whichever signal it is for.
 * `event` may be NULL. What it gets lasts until the next wait.
 */
int vitalrig_wait(vitalrig_t *rig, const char *signal, double limit_s,
                  const vitalrig_event_t **event);

/*
 * From now on, calls `listener` at each event of the signal and at each falling edge. The event
 * lasts for that call. A listener must not use the handle, but for vitalrig_error().
 */
typedef void (*vitalrig_listener_t)(void *context, const vitalrig_event_t *event);
int vitalrig_listen(vitalrig_t *rig, const char *signal, vitalrig_listener_t listener,
                    void *context);

/* ---- Reading, also after the end ---- */

/*
 * A signal's present value, in its own unit. A reading gives the latest, or NaN before the first.
 * Bare events, such as beats, give their count. A pin is 1 while the firmware drives it high, but
 * one in the board's "pins" gives volts. For a line's level whoever drives it, vitalrig_drive()
 * included, give the board a probe: "probes": {"line": {"pin": "D2"}}.
 */
int vitalrig_read(vitalrig_t *rig, const char *signal, double *value);

/* A serial port's latest whole line, or a display's rows; "" before any. It lasts until the next.
 */
int vitalrig_read_text(vitalrig_t *rig, const char *signal, const char **text);

/*
 * A global or static variable of the firmware that holds one number. It needs a sketch or an ELF
 * file, and main() must have begun. If the firmware is halfway through storing it, the run first
 * goes on until that is done: for microseconds, or with several nodes for a step.
 */
int vitalrig_read_variable(vitalrig_t *rig, const char *name, double *value);

/* ---- Changing, from this instant on. Any number of changes may be made. ---- */

/* As the above, but writes. A value that the type cannot hold is refused. */
int vitalrig_write_variable(vitalrig_t *rig, const char *name, double value);

/* Holds a value of the subject or the environment, or a block's output, in place of its source. */
int vitalrig_set(vitalrig_t *rig, const char *signal, double value);

/* Holds a pin at 0 to 5.5 V, as a button would. */
int vitalrig_drive(vitalrig_t *rig, const char *pin, double voltage_v);

/* Lets go of a signal or a pin that calls have held. The scenario's own actions stay. */
int vitalrig_release(vitalrig_t *rig, const char *name);

/*
 * Sends text to the first USART, at the rate that the firmware has set, after any that is still on
 * its way. No end of line is added. `node` may be NULL where there is only one.
 */
int vitalrig_send(vitalrig_t *rig, const char *node, const char *text);

/*
 * Does anything that a scenario's "actions" can; `vitalrig list actions` has the keys. It happens
 * now, unless it has "at_s" or "on". It takes no "name". Up to 1024 can be pending at once.
 *
 *     {"action": "set", "signal": "subject.spo2_pct", "to": 80, "over_s": 20}
 *     {"action": "send", "hex": "02 ff", "port": 1}
 *     {"action": "send", "text": "hi", "pin": "D8", "baud": 4800}
 *     {"action": "power_cut", "for_s": 0.5}
 */
int vitalrig_act(vitalrig_t *rig, const char *json);

/* ---- Judging ---- */

/*
 * OK, or CHECK_FAILED with each failure in the message, or CRASHED, or WRITE_FAILED. Before the
 * end, only checks count that the rest of the run cannot save.
 */
int vitalrig_judge(vitalrig_t *rig);

/* Runs to the end, if the run has not ended, and returns as vitalrig_judge() does. */
int vitalrig_finish(vitalrig_t *rig);

/* The same, but ends the run here, as if "duration_s" had been no longer. */
int vitalrig_stop(vitalrig_t *rig);

/* What one check has found so far. */
typedef struct vitalrig_verdict {
    const char *name;
    const char *expected; /* in words */
    const char *measured;
    bool passed;
    bool is_settled; /* the rest of the run cannot change `passed` */
    double margin;   /* to its nearest limit, scaled to about 1; negative outside; or NaN */
    double at_s;     /* the instant to look at, or NaN */
} vitalrig_verdict_t;

/*
 * Of the check with this place in "expect", from 0; NULL past the last, or on misuse. It lasts
 * until the handle is closed, and a later call may bring it up to date.
 */
const vitalrig_verdict_t *vitalrig_verdict(vitalrig_t *rig, size_t index);

/* One of that check's figures, by its name in the JSON result, such as "count" or "mae". */
int vitalrig_figure(vitalrig_t *rig, size_t index, const char *name, double *value);

/* The warnings so far, from 0; NULL past the last. They stop nothing, but are worth reading. */
const char *vitalrig_warning(const vitalrig_t *rig, size_t index);

#ifdef __cplusplus
}
#endif

#endif
