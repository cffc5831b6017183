// Echoes what it receives at BAUD, and lights PB5 while the button on PD2 is down.
// On an ATmega8 it has only the button.
#include <avr/io.h>
#include <util/setbaud.h>

int main(void)
{
#ifdef UDR0
    UBRR0 = UBRR_VALUE;
    UCSR0B = _BV(RXEN0) | _BV(TXEN0);
#endif
    DDRB = _BV(PB5);
    PORTD = _BV(PD2);
    for (;;) {
#ifdef UDR0
        if (bit_is_set(UCSR0A, RXC0) && bit_is_set(UCSR0A, UDRE0)) {
            UDR0 = UDR0;
        }
#endif
        PORTB = bit_is_clear(PIND, PD2) ? _BV(PB5) : 0;
    }
}
