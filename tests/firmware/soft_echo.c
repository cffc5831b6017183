// For a chip without a USART: answers each line on PB0 on PB1, at BAUD, with every letter moved on
// by one. PB1 is low for the first 5 ms.
#include <avr/io.h>
#include <util/delay.h>

#define BIT_US (1e6 / BAUD - 0.5) // less the loop's own time

static uint8_t receive(void)
{
    uint8_t byte = 0;
    loop_until_bit_is_clear(PINB, PB0);
    _delay_us(BIT_US / 2);
    for (uint8_t bit = 0; bit < 8; bit++) {
        _delay_us(BIT_US);
        byte = byte >> 1 | (bit_is_set(PINB, PB0) ? 0x80 : 0);
    }
    _delay_us(BIT_US);
    return byte;
}

static void send(uint8_t byte)
{
    for (uint16_t levels = 0x200 | byte << 1; levels; levels >>= 1) {
        PORTB = levels & 1 ? _BV(PB1) : 0;
        _delay_us(BIT_US);
    }
}

int main(void)
{
    DDRB = _BV(PB1);
    _delay_ms(5);
    PORTB = _BV(PB1);
    for (;;) {
        uint8_t line[16];
        uint8_t length = 0;
        do {
            line[length] = receive();
        } while (line[length++] != '\n' && length < sizeof line);
        for (uint8_t i = 0; i < length; i++) {
            send(line[i] + (line[i] != '\n'));
        }
    }
}
