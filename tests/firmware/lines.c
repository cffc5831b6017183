// Ways to use a line that is shared with another pin. A scenario sets `way`.
#include <avr/interrupt.h>
#include <avr/io.h>
#include <util/delay.h>

#define OUT _BV(1)  // PB1, D9
#define LINE _BV(2) // PD2, D2, INT0

volatile uint8_t way = 0xFF, pulls_up;
volatile uint8_t count;

ISR(INT0_vect)
{
    count++;
}

static void count_rising_edges(void)
{
    EICRA = _BV(ISC01) | _BV(ISC00);
    EIMSK = _BV(INT0);
    sei();
}

// Each is two cycles wide.
static void make_pulses(void)
{
    count_rising_edges();
    DDRB = OUT;
    _delay_us(100);
    for (uint8_t i = 0; i < 100; i++) {
        PORTB |= OUT;
        PORTB &= (uint8_t)~OUT;
        _delay_us(20);
    }
}

static void sink(void)
{
    PORTD = 0;
    DDRD = LINE;
}

static void release(void)
{
    DDRD = 0;
    PORTD = pulls_up ? LINE : 0;
}

// Like the reset of a 1-Wire bus, but shorter. Counts the answers that let go in time.
static void call(void)
{
    release();
    for (uint8_t i = 0; i < 5; i++) {
        _delay_ms(2);
        sink();
        _delay_us(10);
        release();
        _delay_us(10);
        uint8_t answered = !(PIND & LINE);
        _delay_us(20);
        count += answered && (PIND & LINE);
    }
}

static void answer(void)
{
    release();
    _delay_ms(1);
    for (;;) {
        loop_until_bit_is_clear(PIND, 2);
        loop_until_bit_is_set(PIND, 2);
        _delay_us(4);
        sink();
        _delay_us(12);
        release();
        _delay_us(5);
    }
}

static void sink_slowly(void)
{
    for (uint8_t i = 0; i < 5; i++) {
        release();
        _delay_ms(2);
        sink();
        _delay_ms(2);
    }
    release();
}

// At 2 Mbaud. Counts the bytes that arrive whole while it sends the same.
static void talk(void)
{
    UCSR0A = _BV(U2X0);
    UCSR0B = _BV(RXEN0) | _BV(TXEN0);
    _delay_ms(1);
    while (bit_is_set(UCSR0A, RXC0)) {
        (void)UDR0;
    }
    _delay_ms(1);
    for (uint8_t i = 0; i < 200; i++) {
        UDR0 = i;
        loop_until_bit_is_set(UCSR0A, RXC0);
        count += UDR0 == i;
    }
}

static void drive_high(void)
{
    PORTB = OUT;
    DDRB = OUT;
}

// Both pins of a jumper are outputs, and one write changes them.
static void drive_pair(void)
{
    DDRB = _BV(0) | OUT;
    for (;;) {
        PINB = _BV(0) | OUT;
    }
}

// The slave gives back each byte during the next. The clock runs at 1 MHz.
static void be_spi_master(void)
{
    PORTB = _BV(2);
    DDRB = _BV(2) | _BV(3) | _BV(5);
    SPCR = _BV(SPE) | _BV(MSTR) | _BV(SPR0);
    _delay_ms(1);
    PORTB = 0;
    for (uint8_t i = 1; i <= 101; i++) {
        _delay_us(5);
        SPDR = i;
        loop_until_bit_is_set(SPSR, SPIF);
        count += i > 1 && SPDR == i - 1;
    }
}

static void be_spi_slave(void)
{
    DDRB = _BV(4);
    SPCR = _BV(SPE);
    for (;;) {
        loop_until_bit_is_set(SPSR, SPIF);
        uint8_t byte = SPDR;
        SPDR = byte;
    }
}

int main(void)
{
    static void (*const ways[])(void) = {count_rising_edges, make_pulses,   call,        answer,
                                         sink_slowly,        talk,          drive_high,  sink,
                                         drive_pair,         be_spi_master, be_spi_slave};
    uint8_t chosen = way;
    if (chosen < sizeof ways / sizeof *ways) {
        ways[chosen]();
    }
    for (;;) {
    }
}
