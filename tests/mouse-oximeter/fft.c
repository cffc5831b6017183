// The firmware's fixed-point transform, built for the host, against the definition.
#include "firmware/common/fft.h"

#include <complex.h>

#include "models/random.h"
#include "tests/support/support.h"

static fft_point_t signals[FFT_MAX_SIZE], points[FFT_MAX_SIZE];

static double complex exact_bin(uint16_t size, uint8_t signal, uint16_t bin)
{
    double complex sum = 0;
    for (uint16_t i = 0; i < size; i++) {
        sum += signals[i].part[signal] * cexp(-2 * M_PI * I * i * bin / size);
    }
    return sum;
}

// A tone on one signal and noise on the other. Errors are held to a share of the tone's peak.
static void compare(uint16_t size, double height)
{
    for (uint16_t i = 0; i < size; i++) {
        signals[i].part[0] = (int16_t)(height * sin(0.7 * i));
        signals[i].part[1] = (int16_t)(height * (2 * random_uniform(1, i) - 1));
    }
    memcpy(points, signals, sizeof points);
    fft_start();
    fft_t fft = fft_begin(points, size);
    while (fft_pass(&fft)) {
    }
    for (uint8_t signal = 0; signal < 2; signal++) {
        for (uint16_t bin = 0; bin <= size / 2; bin++) {
            fft_bin_t ours = fft_bin(&fft, signal, bin);
            assert_near(cabs(ours.re + I * ours.im - exact_bin(size, signal, bin)), 0,
                        0.003 * height * size / 2);
        }
    }
}

Test(fft, full_scale_does_not_overflow)
{
    compare(FFT_MAX_SIZE, INT16_MAX);
}

Test(fft, small_signals_keep_their_precision)
{
    compare(512, 200);
}
