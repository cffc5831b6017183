// Takes lines of steps from the serial port, plays them, and answers each with a line.
//
//   e0500  sends these bytes to the EEPROM on PC0; f to that on PC1
//   a0000  to the converter on PB2; c to the clock on PC4; b to nobody
//   E0500  the same in upper case, and prints what came back
//   x      the next transfer ends in the middle of one more byte
//   r      the next transfer keeps its device selected until the watchdog resets the chip
//   t01    toggles these pins of port C
//   k5f    writes SPCR; at first it is mode 3 at 250 kHz. Without SPE, bytes are made by hand
//   h08    sends only the last four bits of this, by hand and to nobody
//   d100   waits 100 ms
//   w      sleeps in power-down until PD2 is low
//   i      prints the level of PD2
//   n0742  writes 42 to address 07 of the chip's own EEPROM; N07 prints what is there
#include <avr/eeprom.h>
#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <util/delay.h>

static char script[1200];
static bool breaks_off, hangs;

ISR(INT0_vect)
{
    EIMSK = 0;
}

static void print(char character)
{
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = character;
}

static void print_hex(uint8_t byte)
{
    print("0123456789abcdef"[byte >> 4]);
    print("0123456789abcdef"[byte & 15]);
}

static uint8_t hex_byte(const char *digits)
{
    const char pair[] = {digits[0], digits[1], '\0'};
    return (uint8_t)strtoul(pair, NULL, 16);
}

static void toggle_select(char device)
{
    PINB = device == 'a' ? _BV(PB2) : 0;
    PINC = (device == 'e') << PC0 | (device == 'f') << PC1 | (device == 'c') << PC4;
}

static uint8_t shift_by_hand(uint8_t byte, uint8_t count)
{
    bool samples_trailing = SPCR & _BV(CPHA);
    for (; count > 0; count--) {
        PINB = samples_trailing << PB5;
        PORTB = byte & 0x80 ? PORTB | _BV(PB3) : PORTB & ~_BV(PB3);
        _delay_us(2);
        byte = byte << 1 | (PINB >> PB4 & 1);
        PINB = _BV(PB5);
        _delay_us(2);
        PINB = !samples_trailing << PB5;
    }
    return byte;
}

static uint8_t exchange(uint8_t byte)
{
    if (!(SPCR & _BV(SPE))) {
        return shift_by_hand(byte, 8);
    }
    SPDR = byte;
    loop_until_bit_is_set(SPSR, SPIF);
    return SPDR;
}

static void transfer(const char *step)
{
    char device = (char)tolower(*step);
    toggle_select(device);
    for (const char *digits = step + 1; *digits; digits += 2) {
        uint8_t answer = exchange(hex_byte(digits));
        if (device != *step) {
            print_hex(answer);
        }
    }
    if (hangs) {
        WDTCSR = _BV(WDCE) | _BV(WDE);
        WDTCSR = _BV(WDE);
        for (;;) {
        }
    }
    if (breaks_off && !(SPCR & _BV(SPE))) {
        shift_by_hand(0, 3);
        breaks_off = false;
    }
    if (breaks_off) {
        SPDR = 0;
        _delay_us(10);
    }
    toggle_select(device);
    if (breaks_off) {
        loop_until_bit_is_set(SPSR, SPIF);
        breaks_off = false;
    }
}

static void await_interrupt(void)
{
    EIMSK = _BV(INT0);
    set_sleep_mode(SLEEP_MODE_PWR_DOWN);
    sleep_enable();
    sei();
    sleep_cpu();
    cli();
}

static uint8_t *cell(const char *digits)
{
    return (uint8_t *)0 + hex_byte(digits);
}

static void play(const char *step)
{
    const char *rest = step + 1;
    switch (*step) {
    case 'x':
        breaks_off = true;
        break;
    case 'r':
        hangs = true;
        break;
    case 't':
        PINC = hex_byte(rest);
        break;
    case 'k':
        PORTB = hex_byte(rest) & _BV(CPOL) ? PORTB | _BV(PB5) : PORTB & ~_BV(PB5);
        SPCR = hex_byte(rest);
        break;
    case 'h':
        shift_by_hand(hex_byte(rest) << 4, 4);
        break;
    case 'd':
        for (unsigned long ms = strtoul(rest, NULL, 10); ms > 0; ms--) {
            _delay_ms(1);
        }
        break;
    case 'w':
        await_interrupt();
        break;
    case 'i':
        print(bit_is_set(PIND, PD2) ? '1' : '0');
        break;
    case 'n':
        eeprom_write_byte(cell(rest), hex_byte(rest + 2));
        break;
    case 'N':
        print_hex(eeprom_read_byte(cell(rest)));
        break;
    default:
        transfer(step);
    }
    if (isupper(*step) || *step == 'i') {
        print(' ');
        _delay_us(25); // so that it is out before any sleep
    }
}

static void read_script(void)
{
    char *end = script;
    do {
        loop_until_bit_is_set(UCSR0A, RXC0);
        *end = (char)UDR0;
    } while (*end != '\n' && ++end < script + sizeof script - 1);
    *end = '\0';
}

int main(void)
{
    PORTB = _BV(PB2) | _BV(PB4); // so that a floating MISO reads as ones
    DDRB = _BV(PB2) | _BV(PB3) | _BV(PB5);
    PORTC = _BV(PC0) | _BV(PC1);
    DDRC = 0x1F;
    PORTD = _BV(PD2);
    SPCR = _BV(SPE) | _BV(MSTR) | _BV(CPOL) | _BV(CPHA) | _BV(SPR1);
    UCSR0B = _BV(RXEN0) | _BV(TXEN0); // at 1 Mbaud
    for (;;) {
        read_script();
        for (const char *step = strtok(script, " "); step; step = strtok(NULL, " ")) {
            play(step);
        }
        print('\n');
    }
}
