// The spectrum of the chosen lane's first analog signal, between the cursors or else in view.
#include "viewer/fourier.h"
#include "viewer/panels.h"

// Any longer, and mains hum would lie beyond half the sample rate.
#define LONGEST_NS (60 * NS_PER_S)
#define RANGE_DB 80.0
#define LABEL_HEIGHT 18.0F

typedef struct {
    const record_t *record; // NULL if there is nothing to show
    double length_s;
    double amplitudes[FOURIER_SIZE / 2];
    double strongest; // 0 dB
    double peak_bin;
} spectrum_t;

static interval_t analysed_interval(const app_t *app)
{
    const int64_t *cursors_ns = app->cursors_ns;
    interval_t interval = app->view;
    if (app_has_both_cursors(app)) {
        bool in_order = cursors_ns[0] < cursors_ns[1];
        interval = (interval_t){cursors_ns[!in_order], cursors_ns[in_order]};
    }
    interval.to_ns = earlier_ns(interval.to_ns, run_now_ns(app->session.run));
    interval.from_ns = interval.to_ns - earlier_ns(interval.to_ns - interval.from_ns, LONGEST_NS);
    return interval;
}

static void analyse(const app_t *app, spectrum_t *spectrum)
{
    const history_t *history = app->session.history;
    const lane_t *lane = &app->layout.lanes[app->chosen_lane];
    interval_t interval = analysed_interval(app);
    spectrum->record = NULL;
    spectrum->peak_bin = NAN;
    for (size_t i = app->chosen_lane < app->layout.lane_count ? lane->count : 0; i-- > 0;) {
        const record_t *record = history_find(history, lane->signals[i]);
        if (record && record->trace && interval.to_ns > interval.from_ns &&
            (!spectrum->record || signal_is_analog(&record->about))) {
            spectrum->record = record;
        }
    }
    if (!spectrum->record) {
        return;
    }
    span_t columns[FOURIER_SIZE];
    double samples[FOURIER_SIZE];
    envelope_of(spectrum->record, interval, history_now_ns(history), columns, FOURIER_SIZE);
    bool is_analog = signal_is_analog(&spectrum->record->about);
    for (size_t i = 0; i < FOURIER_SIZE; i++) {
        double middle = (columns[i].low + columns[i].high) / 2.0;
        samples[i] = isnan(middle) && !is_analog ? 0 : middle;
    }
    fourier_amplitudes(samples, spectrum->amplitudes);
    for (size_t i = 1; i < FOURIER_SIZE / 2; i++) {
        spectrum->strongest = fmax(spectrum->strongest, spectrum->amplitudes[i]);
    }
    spectrum->length_s = s_from_ns(interval.to_ns - interval.from_ns);
    spectrum->peak_bin = fourier_peak_bin(spectrum->amplitudes);
}

double spectrum_peak_hz(app_t *app)
{
    spectrum_t spectrum = {.length_s = 1};
    analyse(app, &spectrum);
    return spectrum.peak_bin / spectrum.length_s;
}

// Frequency is logarithmic, from the first bin to the last.
static double bin_at(double share)
{
    return pow(FOURIER_SIZE / 2.0 - 1, share);
}

static void paint_axes(painter_t *painter, const spectrum_t *spectrum, box_t chart)
{
    int step_db = chart.height > 110 ? 20 : 40;
    for (int down_db = 0; down_db <= RANGE_DB; down_db += step_db) {
        float y = floorf(chart.y + chart.height * (float)(down_db / RANGE_DB));
        painter->fill(painter, (box_t){chart.x, y, chart.width, 1}, COLOUR_RAISED);
        paint_text_right(painter, chart.x - 6, y, COLOUR_DIM, label("%d dB", -down_db).text);
    }
    for (int decade = (int)ceil(-log10(spectrum->length_s));; decade++) {
        double hz = pow(10, decade);
        float x = chart.x + chart.width * (float)(log(hz * spectrum->length_s) / log(bin_at(1)));
        if (x > box_right(chart)) {
            break;
        }
        label_t text = hz < 1000 ? label("%g Hz", hz) : label("%g kHz", hz / 1000);
        float width = text_width(painter, text.text);
        painter->fill(painter, (box_t){floorf(x), chart.y, 1, chart.height}, COLOUR_RAISED);
        painter->text(painter, (float)clamp(x - width / 2, chart.x, box_right(chart) - width),
                      box_bottom(chart) + LABEL_HEIGHT / 2 + 1, COLOUR_DIM, text.text);
    }
}

static float level_y(const spectrum_t *spectrum, double amplitude, box_t chart)
{
    double down_db = 20 * log10(spectrum->strongest / (amplitude + 1e-300));
    return chart.y + chart.height * (float)clamp(down_db / RANGE_DB, 0, 1);
}

static float y_between_bins(const spectrum_t *spectrum, double bin, box_t chart)
{
    size_t below = (size_t)fmin(bin, FOURIER_SIZE / 2.0 - 2);
    float from = level_y(spectrum, spectrum->amplitudes[below], chart);
    return from + (level_y(spectrum, spectrum->amplitudes[below + 1], chart) - from) *
                      (float)(bin - (double)below);
}

static void paint_curve(painter_t *painter, const spectrum_t *spectrum, box_t chart)
{
    span_t columns[MAX_PLOT_COLUMNS];
    size_t count = (size_t)clamp(chart.width * painter->columns_per_point, 1, MAX_PLOT_COLUMNS);
    double bin = 1;
    float entering = y_between_bins(spectrum, bin, chart);
    for (size_t i = 0; i < count; i++) {
        double end_bin = bin_at((double)(i + 1) / (double)count);
        float leaving = y_between_bins(spectrum, end_bin, chart);
        double strongest = 0;
        for (size_t inside = (size_t)bin + 1; inside <= (size_t)end_bin; inside++) {
            strongest = fmax(strongest, spectrum->amplitudes[inside]);
        }
        columns[i] = (span_t){fminf(fminf(entering, leaving), level_y(spectrum, strongest, chart)),
                              fmaxf(entering, leaving)};
        entering = leaving;
        bin = end_bin;
    }
    painter->band(painter, chart.x, columns, count, COLOUR_PURPLE);
}

void spectrum_paint(app_t *app, box_t box)
{
    spectrum_t spectrum = {0};
    analyse(app, &spectrum);
    if (!spectrum.record || spectrum.strongest == 0) {
        ui_panel(&app->ui, box, "Spectrum", "nothing varies in the chosen lane");
        return;
    }
    double peak_hz = spectrum.peak_bin / spectrum.length_s;
    label_t peak =
        isnan(peak_hz) ? label("no peak") : label("peak %.3g Hz = %.0f/min", peak_hz, 60 * peak_hz);
    label_t note =
        label("%s over %.3g s; %s", spectrum.record->about.name, spectrum.length_s, peak.text);
    box_t chart = ui_panel(&app->ui, box, "Spectrum", note.text);
    cut_left(&chart, GUTTER_WIDTH - PADDING);
    cut_top(&chart, 8);
    cut_bottom(&chart, LABEL_HEIGHT + 3);
    paint_axes(app->ui.painter, &spectrum, chart);
    paint_curve(app->ui.painter, &spectrum, chart);
}
