#include "sim/plot/scale.h"

#define TICK_SPACING 22.0

scale_t scale_around(double low, double high, box_t box)
{
    scale_t scale = {isfinite(low) ? low : 0, isfinite(high) ? high : 1, .box = box};
    double size = fmax(fabs(scale.low), fabs(scale.high));
    if (scale.high - scale.low <= size * 1e-5) {
        scale.low -= size > 0 ? size / 20 : 1;
        scale.high += size > 0 ? size / 20 : 1;
    }
    // The ends move in finer steps than the labels, so that the curves fill the height.
    scale.step = round_step((scale.high - scale.low) / fmax(2, floor(box.height / TICK_SPACING)));
    double quantum = scale.step / 2;
    scale.low = floor(scale.low / quantum + 1e-3) * quantum;
    scale.high = ceil(scale.high / quantum - 1e-3) * quantum;
    if (floor(scale.high / scale.step + 1e-3) - ceil(scale.low / scale.step - 1e-3) < 1) {
        scale.step = quantum; // a single label would give no scale
    }
    return scale;
}

float scale_y(const scale_t *scale, double value)
{
    double share = (value - scale->low) / (scale->high - scale->low);
    return box_bottom(scale->box) - scale->box.height * (float)clamp(share, 0, 1);
}

void scale_paint(painter_t *painter, const scale_t *scale)
{
    float labelled_y = INFINITY;
    for (int64_t tick = llround(ceil(scale->low / scale->step - 1e-3));
         (double)tick <= scale->high / scale->step + 1e-3; tick++) {
        double value = (double)tick * scale->step;
        float y = floorf(scale_y(scale, value));
        painter->fill(painter, (box_t){scale->box.x, y, scale->box.width, 1}, COLOUR_GRID);
        label_t text = tick_label(value, scale->step);
        if (text_width(painter, text.text) > GUTTER_WIDTH - 10) {
            text = label("%.3g", value);
        }
        if (labelled_y - y >= TEXT_SIZE + 1) {
            paint_text_right(painter, scale->box.x - 6, y, COLOUR_DIM, text.text);
            labelled_y = y;
        }
    }
}

scale_t scale_across(double low, double high, box_t box)
{
    // A label is wider than it is high, so it needs more room.
    scale_t scale = scale_around(low, high, (box_t){.height = box.width * 0.75F});
    scale.box = box;
    return scale;
}

float scale_x(const scale_t *scale, double value)
{
    double share = (value - scale->low) / (scale->high - scale->low);
    return scale->box.x + scale->box.width * (float)clamp(share, 0, 1);
}

void scale_paint_across(painter_t *painter, const scale_t *scale)
{
    float free_x = 0;
    for (int64_t tick = llround(ceil(scale->low / scale->step - 1e-3));
         (double)tick <= scale->high / scale->step + 1e-3; tick++) {
        double value = (double)tick * scale->step;
        float x = floorf(scale_x(scale, value));
        painter->fill(painter, (box_t){x, scale->box.y, 1, scale->box.height}, COLOUR_GRID);
        label_t text = tick_label(value, scale->step);
        float width = text_width(painter, text.text);
        if (x - width / 2 >= free_x) {
            painter->text(painter, x - width / 2, box_bottom(scale->box) + TEXT_SIZE, COLOUR_DIM,
                          text.text);
            free_x = x + width / 2 + 6;
        }
    }
}
