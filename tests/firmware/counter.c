// A rate counter with two thresholds, in the ways in which people write one. It sleeps between
// samples. The test that builds it defines whatever differs from these.
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdbool.h>

#include "firmware/common/uart.h"

#ifndef SAMPLE
#define SAMPLE convert(0)
#endif
#ifndef ABOVE
#define ABOVE 600
#endif
#ifndef BELOW
#define BELOW (ABOVE - 60)
#endif
#ifndef LABEL
#define LABEL "BPM "
#endif
#ifndef SHOWN
#define SHOWN rate
#endif
#ifndef FIRST_S
#define FIRST_S 0
#endif

#define RATE_HZ 125UL

EMPTY_INTERRUPT(ADC_vect)

static volatile uint16_t ticks;

ISR(TIMER1_COMPA_vect)
{
    ticks++;
}

__attribute__((unused)) static uint16_t convert(uint8_t channel)
{
    ADMUX = _BV(REFS0) | channel;
    ADCSRA = _BV(ADEN) | _BV(ADSC) | _BV(ADIE) | 7;
    while (bit_is_set(ADCSRA, ADSC)) {
        sleep_mode();
    }
    ADCSRA = 0; // or each sleep would start a conversion
    return ADC;
}

static void print_line(const char *label, uint32_t number)
{
    uart_print(label);
    uart_print_number(number);
    uart_print("\n");
}

#ifdef BREATHS_ON
static void count_breaths(uint16_t now)
{
    static uint16_t last;
    static bool is_full;
    bool was_full = is_full;
    is_full = convert(BREATHS_ON) > (is_full ? 480 : 540);
    if (is_full && !was_full) {
        print_line("Breaths ", 60 * RATE_HZ / (uint16_t)(now - last));
        last = now;
    }
}
#endif

int main(void)
{
    uart_start();
    OCR1A = F_CPU / 64 / RATE_HZ - 1;
    TCCR1B = _BV(WGM12) | _BV(CS11) | _BV(CS10);
    TIMSK1 = _BV(OCIE1A);
    sei();
    bool is_high = false;
    for (uint16_t now = 0, last = 0;; now = ticks) {
        while (ticks == now) {
            sleep_mode();
        }
        uint16_t sample = SAMPLE;
#ifdef BREATHS_ON
        count_breaths(now);
#endif
#ifdef STREAMS
        print_line("", sample);
        continue;
#endif
        if (!is_high && sample > ABOVE && now != last) {
            uint32_t rate = 60 * RATE_HZ / (uint16_t)(now - last);
            last = now;
            if (now >= FIRST_S * RATE_HZ) {
                print_line(LABEL, SHOWN);
            }
        }
        is_high = sample > (is_high ? BELOW : ABOVE);
    }
}
