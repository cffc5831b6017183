#include "sim/sweep/dimension.h"

#include <stdlib.h>

#define MAX_TICKS 12
#define MAX_DRAWN_BINS 12
#define MAX_WHOLE_LEVELS 24

static double place_of_number(const dimension_t *dimension, double number)
{
    if (dimension->high == dimension->low) {
        return 0.5;
    }
    return dimension->is_logarithmic
               ? (log(number) - log(dimension->low)) / (log(dimension->high) - log(dimension->low))
               : (number - dimension->low) / (dimension->high - dimension->low);
}

static double number_at(const dimension_t *dimension, double place)
{
    return dimension->is_logarithmic
               ? exp(log(dimension->low) + place * (log(dimension->high) - log(dimension->low)))
               : dimension->low + place * (dimension->high - dimension->low);
}

static double place_of(const dimension_t *dimension, pick_t pick)
{
    return factor_is_numeric(dimension->factor)
               ? place_of_number(dimension, pick.number)
               : ((double)pick.level + 0.5) / (double)dimension->level_count;
}

static size_t rank_of(const dimension_t *dimension, pick_t pick)
{
    const factor_t *factor = dimension->factor;
    if (dimension->ranks) {
        return dimension->ranks[pick.level];
    }
    if (factor->kind == FACTOR_WHOLE) {
        return (size_t)(pick.number - factor->from);
    }
    return factor->step > 0 ? pick.level : factor->level_count - 1 - pick.level;
}

static pick_t pick_at_level(const factor_t *factor, size_t level)
{
    return factor->kind == FACTOR_WHOLE ? (pick_t){.number = factor->from + (double)level}
                                        : factor_level(factor, level);
}

static void rank_items(arena_t *arena, dimension_t *dimension)
{
    const double *numbers = dimension->factor->numbers;
    dimension->ranks = ARENA_ARRAY(arena, size_t, dimension->level_count);
    for (size_t i = 0; i < dimension->level_count; i++) {
        for (size_t other = 0; other < dimension->level_count; other++) {
            bool differ = numbers && numbers[other] != numbers[i];
            dimension->ranks[i] += differ ? numbers[other] < numbers[i] : other < i;
        }
    }
}

static void find_ends(dimension_t *dimension, const plan_t *plan)
{
    const factor_t *factor = dimension->factor;
    bool is_bounded = !factor->level_count && factor->kind != FACTOR_NORMAL;
    dimension->low = is_bounded ? factor->from : INFINITY;
    dimension->high = is_bounded ? factor->to : -INFINITY;
    size_t count = factor->kind == FACTOR_NORMAL ? plan->sample_count : factor->level_count;
    for (size_t i = 0; i < count; i++) {
        pick_t pick =
            factor->level_count ? factor_level(factor, i) : factor_draw(factor, plan->seed, i);
        dimension->low = fmin(dimension->low, pick.number);
        dimension->high = fmax(dimension->high, pick.number);
    }
    dimension->is_logarithmic =
        factor->kind == FACTOR_LOG_UNIFORM ||
        (factor->numbers && suits_a_log_scale(dimension->low, dimension->high));
}

// A bin of several levels is named after its first.
static void bin_levels(arena_t *arena, dimension_t *dimension, size_t max_bins)
{
    size_t per_bin = (dimension->level_count + max_bins - 1) / max_bins;
    dimension->levels_per_bin = per_bin;
    dimension->bin_count = (dimension->level_count + per_bin - 1) / per_bin;
    dimension->bins = ARENA_ARRAY(arena, axis_point_t, dimension->bin_count);
    for (size_t level = 0; level < dimension->level_count; level++) {
        pick_t pick = pick_at_level(dimension->factor, level);
        size_t rank = rank_of(dimension, pick);
        size_t first = rank / per_bin * per_bin;
        axis_point_t *bin = &dimension->bins[rank / per_bin];
        bin->place += place_of(dimension, pick) /
                      fmin((double)per_bin, (double)(dimension->level_count - first));
        if (rank == first) {
            bin->label = arena_printf(arena, "%s%s", factor_text(arena, dimension->factor, pick),
                                      per_bin > 1 ? "…" : "");
        }
    }
}

static void bin_continuum(arena_t *arena, dimension_t *dimension, size_t count)
{
    dimension->bin_count = count;
    dimension->bins = ARENA_ARRAY(arena, axis_point_t, count);
    for (size_t i = 0; i < count; i++) {
        double place = ((double)i + 0.5) / (double)count;
        double middle = number_at(dimension, place);
        double width = number_at(dimension, place + 0.5 / (double)count) - middle;
        int digits = width > 0 ? (int)clamp(log10(fabs(middle) / width) + 2, 3, 15) : 6;
        label_t rounded = label("%.*g", digits, middle);
        dimension->bins[i] =
            (axis_point_t){place, arena_printf(arena, "%.15g", strtod(rounded.text, NULL))};
    }
}

static void add_tick(arena_t *arena, dimension_t *dimension, double number, label_t text)
{
    double place = place_of_number(dimension, number);
    if (place > -1e-9 && place < 1 + 1e-9 && dimension->tick_count < MAX_TICKS) {
        dimension->ticks[dimension->tick_count++] =
            (axis_point_t){place, arena_printf(arena, "%s", text.text)};
    }
}

static void choose_round_ticks(arena_t *arena, dimension_t *dimension)
{
    dimension->ticks = ARENA_ARRAY(arena, axis_point_t, MAX_TICKS);
    double decades = dimension->is_logarithmic ? log10(dimension->high) - log10(dimension->low) : 0;
    if (decades >= 1) {
        int stride = (int)ceil(decades / 8);
        for (int power = (int)floor(log10(dimension->low)); pow(10, power) <= dimension->high;
             power += stride) {
            for (int leading = 1; leading <= (decades < 4 ? 3 : 1); leading += 2) {
                double number = leading * pow(10, power);
                add_tick(arena, dimension, number, label("%g", number));
            }
        }
        return;
    }
    double step = round_step((dimension->high - dimension->low) / 8);
    for (int i = 0; i < MAX_TICKS; i++) {
        double number = (floor(dimension->low / step) + i) * step;
        add_tick(arena, dimension, number, tick_label(number, step));
    }
}

const dimension_t *dimension_create(arena_t *arena, const plan_t *plan, size_t index,
                                    size_t max_bins)
{
    const factor_t *factor = &plan->factors[index];
    dimension_t *dimension = ARENA_NEW(arena, dimension_t);
    *dimension = (dimension_t){factor, index, .level_count = factor->level_count};
    if (factor->kind == FACTOR_WHOLE && factor->to - factor->from < MAX_WHOLE_LEVELS) {
        dimension->level_count = (size_t)(factor->to - factor->from) + 1;
    }
    if (factor->items) {
        rank_items(arena, dimension);
    }
    find_ends(dimension, plan);
    if (dimension->level_count) {
        bin_levels(arena, dimension, max_bins);
    } else {
        double count = clamp(sqrt((double)plan->sample_count) / 2, 2, MAX_DRAWN_BINS);
        bin_continuum(arena, dimension, (size_t)count);
    }
    if (!factor_is_numeric(factor) || dimension->low == dimension->high ||
        (dimension->level_count && dimension->level_count <= MAX_TICKS)) {
        dimension->ticks = dimension->bins;
        dimension->tick_count = dimension->bin_count;
    } else {
        choose_round_ticks(arena, dimension);
    }
    return dimension;
}

size_t dimension_bin(const dimension_t *dimension, const picks_t *picks)
{
    if (dimension->level_count) {
        return rank_of(dimension, picks->of[dimension->index]) / dimension->levels_per_bin;
    }
    double count = (double)dimension->bin_count;
    return (size_t)clamp(dimension_place(dimension, picks) * count, 0, count - 1);
}

double dimension_place(const dimension_t *dimension, const picks_t *picks)
{
    return place_of(dimension, picks->of[dimension->index]);
}
