#include "sim/checks/constant.h"

#include "models/units.h"

enum {
    MIDDLE_BIN = CONSTANT_BIN_COUNT / 2
};

void constant_start(constant_t *constant)
{
    *constant = (constant_t){.lowest = -INFINITY, .highest = INFINITY};
}

static void widen_bins(constant_t *constant)
{
    constant_t narrow = *constant;
    for (int i = 0; i < CONSTANT_BIN_COUNT; i++) {
        constant->bins[i] = (truth_bin_t){0};
    }
    for (int i = 0; i < CONSTANT_BIN_COUNT; i++) {
        constant->bins[(i + MIDDLE_BIN) / 2].weight += narrow.bins[i].weight;
        constant->bins[(i + MIDDLE_BIN) / 2].sum += narrow.bins[i].sum;
    }
    constant->bin_width *= 2;
}

void constant_add(constant_t *constant, const error_limits_t *limits, double truth, double weight)
{
    if (isnan(limits->max_wrong_pct)) {
        double leeway = fmax(limits->max_error, limits->max_error_pct / 100 * fabs(truth));
        constant->lowest = fmax(constant->lowest, truth - leeway);
        constant->highest = fmin(constant->highest, truth + leeway);
    }
    if (constant->bin_width == 0) {
        constant->centre = truth;
        constant->bin_width = 1e-12;
    }
    double offset = truth - constant->centre;
    if (!isfinite(offset)) {
        return;
    }
    while (fabs(offset) / constant->bin_width >= MIDDLE_BIN - 1) {
        widen_bins(constant);
    }
    truth_bin_t *bin = &constant->bins[MIDDLE_BIN + (int)floor(offset / constant->bin_width)];
    bin->weight += weight;
    bin->sum += weight * offset;
}

static double mean_truth(const constant_t *constant, const truth_bin_t *bin)
{
    return constant->centre + bin->sum / bin->weight;
}

// A limit that no error may break is left to `lowest` and `highest`, which are exact.
static double margin_of(const constant_t *constant, error_limits_t limits, double value)
{
    if (isnan(limits.max_wrong_pct)) {
        limits.max_error = limits.max_error_pct = NAN;
    }
    errors_t errors = {0};
    for (const truth_bin_t *bin = constant->bins; bin < constant->bins + CONSTANT_BIN_COUNT;
         bin++) {
        if (bin->weight > 0) {
            errors_add(&errors, &limits, 0, value, mean_truth(constant, bin), bin->weight);
        }
    }
    return fmin(errors_margin(&errors, &limits), 1);
}

// The rms is least at the mean of the truths, and the mean error at one of them.
double constant_that_passes(const constant_t *constant, const error_limits_t *limits)
{
    truth_bin_t all = {0};
    for (int i = 0; i < CONSTANT_BIN_COUNT; i++) {
        all.weight += constant->bins[i].weight;
        all.sum += constant->bins[i].sum;
    }
    for (int i = -1; i < CONSTANT_BIN_COUNT && constant->lowest <= constant->highest; i++) {
        const truth_bin_t *bin = i < 0 ? &all : &constant->bins[i];
        if (bin->weight > 0) {
            double value = clamp(mean_truth(constant, bin), constant->lowest, constant->highest);
            if (margin_of(constant, *limits, value) >= 0) {
                return value;
            }
        }
    }
    return NAN;
}
