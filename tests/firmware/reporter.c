// Times the pulses on PD2. It sends the rate without line ends and flashes an LED that lights when
// PB5 is low, or else only beeps on PB0.
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdbool.h>
#include <util/delay.h>

#include "firmware/common/uart.h"

#define TICKS_PER_MINUTE (60 * F_CPU / 1024)

volatile bool is_mute;
volatile uint16_t per_minute;
static volatile bool has_beaten;

ISR(INT0_vect)
{
    per_minute = (uint16_t)(TICKS_PER_MINUTE / (TCNT1 + 1UL));
    TCNT1 = 0;
    has_beaten = true;
}

static void show_beat(void)
{
    if (is_mute) {
        for (uint8_t i = 0; i < 20; i++) {
            PINB = _BV(PB0);
            _delay_ms(1);
        }
        return;
    }
    PORTB = 0;
    uart_print("P");
    uart_print_number(per_minute);
    uart_print(";");
    _delay_ms(100);
    PORTB = _BV(PB5);
}

int main(void)
{
    uart_start();
    PORTB = _BV(PB5);
    DDRB = _BV(PB5) | _BV(PB0);
    TCCR1B = _BV(CS12) | _BV(CS10);
    EICRA = _BV(ISC01) | _BV(ISC00);
    EIMSK = _BV(INT0);
    sei();
    for (;;) {
        sleep_mode();
        if (has_beaten) {
            has_beaten = false;
            show_beat();
        }
    }
}
