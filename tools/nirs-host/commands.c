#include "tools/nirs-host/commands.h"

#include <math.h>

#include "tools/nirs-host/calendar.h"
#include "tools/nirs-host/listing.h"
#include "tools/nirs-host/tables.h"

#define MAX_TIME_S 1e9
#define STRETCH_OPTIONS (OPTION_BIT(FROM) | OPTION_BIT(TO) | OPTION_BIT(SATURATION))

static bool is_input(const job_t *job, const char *path)
{
    const char *calibration = job->options.values[OPTION_CALIBRATION];
    bool is_read = calibration && path_same_file(path, calibration);
    for (size_t i = 0; i < job->options.operand_count; i++) {
        is_read |= path_same_file(path, job->options.operands[i]);
    }
    return is_read;
}

// `stream` becomes NULL if neither the option nor `fallback` names a file.
static bool open_output(job_t *job, option_t option, const char *fallback, FILE **stream)
{
    const char *path = job->options.values[option] ? job->options.values[option] : fallback;
    *stream = NULL;
    if (path && is_input(job, path)) {
        return FAIL(&job->problem, "%s: is an input, and would be overwritten", path);
    }
    return !path || (*stream = outputs_open(&job->outputs, &job->arena, path, &job->problem));
}

static bool compile_script(job_t *job)
{
    const char *const *values = job->options.values;
    bool has_other_output = values[OPTION_BYTES] || values[OPTION_LISTING];
    program_t program;
    FILE *upload;
    FILE *bytes;
    FILE *listing;
    if (!program_read(&program, &job->arena, job->options.operands[0], &job->problem) ||
        !open_output(job, OPTION_OUT, has_other_output ? NULL : "-", &upload) ||
        !open_output(job, OPTION_BYTES, NULL, &bytes) ||
        !open_output(job, OPTION_LISTING, NULL, &listing)) {
        return false;
    }
    listing_warn(&program, &job->warnings);
    if (upload) {
        program_write_upload(&program, upload);
    }
    if (bytes) {
        fwrite(program.code, 1, program.size, bytes);
    }
    if (listing) {
        listing_write(&program, listing);
    } else {
        listing_write_summary(&program, job->summary);
    }
    return true;
}

static void summarize(const deployment_t *deployment, FILE *stream)
{
    static const char *const endings[] = {
        [RUN_GOING] = "was still going, or was cut short",
        [RUN_ENDED] = "came to its end",
        [RUN_ESCAPED] = "was stopped by Escape",
        [RUN_MEMORY_FULL] = "filled the memory",
        [RUN_LOW_SUPPLY] = "was stopped by a low supply",
        [RUN_FAULT] = "was stopped by a failed part",
    };
    size_t count = deployment->record_count;
    fprintf(stream, "%zu record%s of a run that ", count, count == 1 ? "" : "s");
    if (!isnan(deployment->started_s)) {
        fprintf(stream, "began at %s and ", calendar_date(deployment->started_s).text);
    }
    fprintf(stream, "%s.\n", endings[deployment->ledger.state]);
    if (count > 0 && deployment->ledger.origin > 0 && deployment->records[0].address > 0) {
        fprintf(stream, "The %u bytes below its data are not of this run, and are not decoded.\n",
                deployment->records[0].address);
    }
}

static bool read_deployment(job_t *job, deployment_t *deployment)
{
    const options_t *options = &job->options;
    program_t program;
    if (!program_read(&program, &job->arena, options->operands[0], &job->problem)) {
        return false;
    }
    decoder_t decoder = {
        .arena = &job->arena,
        .program = &program,
        .memory = memory_read(&job->arena, options->operands + 1, options->operand_count - 1,
                              &job->warnings, &job->problem),
        .salvages = options->values[OPTION_SALVAGE] != NULL,
        .warnings = &job->warnings,
        .problem = &job->problem,
    };
    if (!decoder.memory || !deployment_decode(deployment, &decoder)) {
        return false;
    }
    job->has_damage = !deployment->is_intact;
    summarize(deployment, job->summary);
    return true;
}

// Unless `is_needed`, data without usable light are no error: they may have pulse and temperature.
static bool fit_stretch(job_t *job, const deployment_t *deployment, bool is_needed,
                        calibration_t *calibration)
{
    const options_t *options = &job->options;
    problem_t *problem = &job->problem;
    stretch_t stretch = {0, NAN};
    *calibration = calibration_default();
    if (!options_number(options, OPTION_FROM, 0, MAX_TIME_S, &stretch.from_s, problem) ||
        !options_number(options, OPTION_TO, stretch.from_s, MAX_TIME_S, &stretch.to_s, problem) ||
        !options_number(options, OPTION_SATURATION, 0, 100, &calibration->saturation_pct,
                        problem)) {
        return false;
    }
    size_t used = calibration_fit(calibration, deployment, stretch);
    if (used > 0) {
        fprintf(job->summary,
                "The reference is %zu record%s, taken as a saturation of %g %% and a blood volume "
                "of 1.\n",
                used, used == 1 ? "" : "s", calibration->saturation_pct);
    }
    is_needed |= options->values[OPTION_FROM] || options->values[OPTION_TO];
    return used > 0 || !is_needed ||
           FAIL(problem, "%s: no record of the reference stretch has good light at 660 and 880 nm",
                deployment->name);
}

static bool decode(job_t *job)
{
    const char *const *values = job->options.values;
    const char *path = values[OPTION_CALIBRATION];
    if (path && (values[OPTION_FROM] || values[OPTION_TO] || values[OPTION_SATURATION])) {
        return FAIL(&job->problem,
                    "--calibration takes the place of --from, --to and --saturation");
    }
    deployment_t deployment;
    calibration_t calibration;
    FILE *results;
    FILE *raw;
    if (!read_deployment(job, &deployment) ||
        !(path ? calibration_read(&calibration, &job->arena, path, &job->problem)
               : fit_stretch(job, &deployment, false, &calibration)) ||
        !open_output(job, OPTION_OUT, values[OPTION_RAW] ? NULL : "-", &results) ||
        !open_output(job, OPTION_RAW, NULL, &raw)) {
        return false;
    }
    if (results) {
        write_results(results, &deployment, &calibration, &job->warnings);
    }
    if (raw) {
        write_raw(raw, &deployment);
    }
    return true;
}

static bool calibrate(job_t *job)
{
    deployment_t deployment;
    calibration_t calibration;
    FILE *stream;
    if (!read_deployment(job, &deployment) || !fit_stretch(job, &deployment, true, &calibration) ||
        !open_output(job, OPTION_OUT, "-", &stream)) {
        return false;
    }
    for (int k = 0; k < WAVELENGTH_COUNT; k++) {
        if (isnan(calibration.i0[k])) {
            warnings_add(&job->warnings, "%s: the reference stretch has no good light at %s",
                         deployment.name, channel_name(k));
        }
    }
    calibration_write(&calibration, stream);
    return true;
}

const host_command_t host_commands[] = {
    {"compile", "SCRIPT", "make the line that loads a script into the logger", 1, 1,
     OPTION_BIT(OUT) | OPTION_BIT(BYTES) | OPTION_BIT(LISTING), compile_script},
    {"decode", "SCRIPT DATA...", "turn a memory image or a serial capture into CSV", 2, SIZE_MAX,
     OPTION_BIT(OUT) | OPTION_BIT(RAW) | OPTION_BIT(CALIBRATION) | STRETCH_OPTIONS |
         OPTION_BIT(SALVAGE),
     decode},
    {"calibrate", "SCRIPT DATA...", "make a calibration file from a stretch of the data", 2,
     SIZE_MAX, OPTION_BIT(OUT) | STRETCH_OPTIONS | OPTION_BIT(SALVAGE), calibrate},
    {0},
};
