// Stands for other people's firmware: it wants the part and the start that its settings choose, and
// then samples A0 and prints the value.
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdbool.h>
#include <stdlib.h>
#include <util/delay.h>

#include "tests/firmware/asker_ways.h"

volatile uint8_t gate, part;

// Pin numbers of four bits each, from the lowest: RS, E and R/W; and the data lines.
volatile uint16_t lcd_pins;
volatile uint32_t lcd_data_pins;

static volatile bool was_interrupted;

typedef enum {
    LOW,
    HIGH,
    FLOAT,
    PULL_UP
} level_t;

static void set_pin(uint8_t pin, level_t level)
{
    volatile uint8_t *input = pin < 8 ? &PIND : &PINB;
    uint8_t mask = _BV(pin % 8);
    input[1] &= level < FLOAT ? 0xFF : ~mask;
    input[2] = level & 1 ? input[2] | mask : input[2] & ~mask;
    input[1] |= level < FLOAT ? mask : 0;
}

__attribute__((noinline)) static bool is_high(uint8_t pin)
{
    uint8_t mask = _BV(pin % 8);
    __asm__ volatile("" : "+r"(mask)); // so that the mask comes first, as in digitalRead()
    return *(pin < 8 ? &PIND : &PINB) & mask;
}

static void halt(void)
{
    for (;;) {
    }
}

static void print(const char *text)
{
    for (; *text; text++) {
        if (part == PART_SOFT_SERIAL) {
            for (uint16_t bits = (uint16_t)*text << 1 | 0x200; bits; bits >>= 1) {
                set_pin(4, bits & 1);
                _delay_us(1e6 / 4800 - 3);
            }
        } else {
            loop_until_bit_is_set(UCSR0A, UDRE0);
            UDR0 = *text;
        }
    }
}

static char read_key(void)
{
    loop_until_bit_is_set(UCSR0A, RXC0);
    return (char)UDR0;
}

static uint8_t twi_act(uint8_t control)
{
    TWCR = _BV(TWINT) | _BV(TWEN) | control;
    loop_until_bit_is_set(TWCR, TWINT);
    return TWSR & 0xF8;
}

static bool twi_send(uint8_t byte)
{
    if (part != PART_OLED_BY_HAND) {
        TWDR = byte;
        uint8_t status = twi_act(0);
        return status == 0x18 || status == 0x28 || status == 0x40;
    }
    bool is_answered = false;
    for (uint16_t bits = byte << 1 | 1, mask = 0x100; mask; mask >>= 1) {
        set_pin(5, bits & mask ? PULL_UP : LOW);
        set_pin(6, PULL_UP);
        is_answered = !is_high(5);
        set_pin(6, LOW);
    }
    return is_answered;
}

static bool twi_start(uint8_t byte)
{
    if (part == PART_OLED_BY_HAND) {
        set_pin(5, PULL_UP);
        set_pin(6, PULL_UP);
        set_pin(5, LOW);
        set_pin(6, LOW);
    } else {
        twi_act(_BV(TWSTA));
    }
    return twi_send(byte);
}

static void twi_stop(void)
{
    if (part != PART_OLED_BY_HAND) {
        TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTO);
        loop_until_bit_is_clear(TWCR, TWSTO);
    }
}

static bool twi_write(uint8_t address, uint8_t first, uint8_t second)
{
    bool is_answered = twi_start(address << 1) && twi_send(first) && twi_send(second);
    twi_stop();
    return is_answered;
}

static uint8_t twi_read(uint8_t address, uint8_t reg)
{
    bool is_answered = twi_start(address << 1) && twi_send(reg) && twi_start(address << 1 | 1);
    uint8_t byte = is_answered && twi_act(0) ? TWDR : 0;
    twi_stop();
    return byte;
}

static uint8_t scan(void)
{
    uint8_t found = 0;
    for (uint8_t address = 1; address < 127; address++) {
        found = twi_start(address << 1) ? address : found;
        twi_stop();
    }
    return found;
}

static void spi_send(uint8_t byte)
{
    set_pin(10, LOW);
    if (part == PART_OLED_SPI_BY_HAND) {
        for (uint8_t mask = 0x80; mask; mask >>= 1) {
            set_pin(3, LOW);
            set_pin(4, (byte & mask) != 0);
            set_pin(3, HIGH);
        }
    } else {
        DDRB |= _BV(3) | _BV(5);
        SPCR = _BV(SPE) | _BV(MSTR);
        SPDR = byte;
        loop_until_bit_is_set(SPSR, SPIF);
    }
    set_pin(10, HIGH);
}

static void oled_send(uint8_t byte, bool is_data)
{
    if (part == PART_OLED_SPI || part == PART_OLED_SPI_BY_HAND) {
        set_pin(9, is_data);
        spi_send(byte);
    } else if (!twi_write(part == PART_SSD1306_32 ? 0x3D : 0x3C, is_data ? 0x40 : 0, byte)) {
        halt();
    }
}

static void set_up_oled(void)
{
    bool is_low = part == PART_SSD1306_32;
    bool is_sh1106 = part == PART_SH1106;
    const uint8_t commands[] = {0xAE,
                                0xA8,
                                is_low ? 31 : 63,
                                0xDA,
                                is_low ? 0x02 : 0x12,
                                is_sh1106 ? 0xAD : 0x8D,
                                is_sh1106 ? 0x8B : 0x14,
                                0xA1,
                                0xC8,
                                0xAF};
    for (size_t i = 0; i < 256; i++) {
        oled_send(i < sizeof commands ? commands[i] : 0, i >= sizeof commands);
    }
}

static uint8_t backpack_address = 0x3F;

static void lcd_strobe(uint8_t bits, bool is_text)
{
    if (part == PART_BACKPACK || part == PART_SOUGHT) {
        twi_write(backpack_address, bits << 4 | 4 | is_text, bits << 4 | is_text);
        return;
    }
    set_pin(lcd_pins & 15, is_text);
    for (int i = 0; i < (part == PART_LCD_8 ? 8 : 4); i++) {
        set_pin(lcd_data_pins >> 4 * i & 15, bits >> i & 1);
    }
    set_pin(lcd_pins >> 4 & 15, HIGH);
    set_pin(lcd_pins >> 4 & 15, LOW);
}

static void lcd_wait(void)
{
    if (part != PART_LCD_BUSY) {
        _delay_ms(2);
        return;
    }
    for (uint8_t i = 0; i < 4; i++) {
        set_pin(lcd_data_pins >> 4 * i & 15, PULL_UP);
    }
    set_pin(lcd_pins & 15, LOW);
    set_pin(lcd_pins >> 8 & 15, HIGH);
    for (bool is_busy = true; is_busy; _delay_us(200)) {
        for (uint8_t nibble = 0; nibble < 2; nibble++) {
            set_pin(lcd_pins >> 4 & 15, HIGH);
            is_busy = nibble == 0 ? is_high(lcd_data_pins >> 12 & 15) : is_busy;
            set_pin(lcd_pins >> 4 & 15, LOW);
        }
    }
    set_pin(lcd_pins >> 8 & 15, LOW);
}

static void lcd_send(uint8_t byte, bool is_text)
{
    if (part != PART_LCD_8) {
        lcd_strobe(byte >> 4, is_text);
    }
    lcd_strobe(byte, is_text);
    lcd_wait();
}

static void lcd_print(uint8_t address, const char *text)
{
    lcd_send(0x80 | address, false);
    while (*text) {
        lcd_send(*text++, true);
    }
}

static void set_up_lcd(void)
{
    if (part == PART_LCD_BUSY) {
        set_pin(lcd_pins >> 8 & 15, LOW);
    }
    for (int i = 0; i < (part == PART_LCD_8 ? 3 : 4); i++) {
        _delay_ms(20);
        lcd_strobe(part == PART_LCD_8 ? 0x30 : 3 - i / 3, false);
    }
    _delay_ms(1);
    lcd_send(part == PART_LCD_8 ? 0x38 : 0x28, false);
    lcd_send(0x0C, false);
    lcd_send(0x01, false);
    lcd_send(0x06, false);
    lcd_print(0, "Heart rate");
    lcd_print(part == PART_BACKPACK ? 0x54 : 0x40, "BPM: 72");
}

static void call_on_one_wire(void)
{
    set_pin(4, part == PART_DS18B20 ? FLOAT : PULL_UP);
    _delay_ms(1100);
    if (!is_high(4)) {
        return;
    }
    set_pin(4, LOW);
    _delay_us(500);
    for (int i = 0; i < (part == PART_DHT11 ? 30 : part == PART_DHT22); i++) {
        _delay_us(600);
    }
    set_pin(4, PULL_UP);
    _delay_us(70);
    if (is_high(4)) {
        halt();
    }
}

static void set_up_part(void)
{
    if (part == PART_MAX30102 || part == PART_MAX30102_INT) {
        twi_write(0x57, 0x02, 0x40); // an interrupt for each sample
        twi_write(0x57, 0x0C, 0x24);
        twi_write(0x57, 0x09, 0x03);
    } else if (part == PART_MAX30100) {
        twi_read(0x57, 0xFF) == 0x11 ? (void)twi_write(0x57, 0x06, 0x03) : halt();
    } else if (part >= PART_SSD1306_32 && part <= PART_OLED_SPI_BY_HAND) {
        set_up_oled();
    } else if (part == PART_BACKPACK || (part >= PART_LCD_4 && part <= PART_LCD_BUSY)) {
        set_up_lcd();
    } else if (part == PART_SOUGHT) {
        backpack_address = scan();
        backpack_address ? set_up_lcd() : halt();
    } else if (part == PART_SCAN) {
        scan();
    } else if (part == PART_MPU6050) {
        twi_write(0x68, 0x6B, 0);
    } else if ((part == PART_CLOCK && !twi_write(0x68, 0x00, 0)) ||
               (part == PART_UNKNOWN_TWI && twi_read(0x76, 0xD0) != 0x58)) {
        print("no sensor\n");
        halt();
    } else if (part >= PART_DHT11 && part <= PART_DS18B20) {
        call_on_one_wire();
    } else if (part == PART_SOFT_SERIAL) {
        set_pin(4, HIGH);
    }
}

static void print_number(uint16_t number)
{
    char digits[6];
    print(utoa(number, digits, 10));
    print("\n");
}

static uint16_t sample(uint8_t count)
{
    if (part == PART_MAX30102_INT) {
        while (is_high(9)) {
            _delay_ms(1);
        }
        twi_read(0x57, 0x00);
    }
    if (part == PART_MAX30102 || part == PART_MAX30102_INT) {
        return twi_read(0x57, 0x04);
    }
    if (part == PART_UNKNOWN_SPI) {
        spi_send(0x2A);
        return 0;
    }
    if (part == PART_LEDS) {
        set_pin(5, count & 1);
        set_pin(6, !(count & 1));
    }
    ADMUX = _BV(REFS0);
    ADCSRA = _BV(ADEN) | _BV(ADSC) | 7;
    loop_until_bit_is_clear(ADCSRA, ADSC);
    set_pin(2, ADC > 550); // a lamp for the beats
    return ADC;
}

// For 5 s.
static void measure(void)
{
    for (uint8_t i = 0, count = 0; i < 200; i++) {
        _delay_ms(25);
        if (gate != GATE_LEAD_OFF || !(is_high(10) || is_high(11))) {
            uint16_t value = sample(i);
            count = gate == GATE_RESET_BUTTON && !is_high(7) ? 0 : count + 1;
            if (count % 19 == 18) {
                print_number(value);
            }
        }
    }
}

static void wait_for_level(uint8_t pin, bool level)
{
    while (is_high(pin) != level) {
        _delay_ms(1);
    }
}

ISR(INT1_vect)
{
    was_interrupted = true;
}

static void pass_gate(void)
{
    if (gate == GATE_SLOW_START) {
        _delay_ms(12000);
    } else if (gate == GATE_ANY_KEY) {
        print("Hit a key: ");
        read_key();
    } else if (gate == GATE_TWO_KEYS) {
        print("Send 'c' to calibrate, 'x' to stop or 'g' to go\n");
        while (read_key() != 'c') {
        }
        measure();
        while (read_key() != 'g') {
        }
    } else if (gate == GATE_SILENT_KEY) {
        while (read_key() != 's') {
        }
    } else if (gate == GATE_NUMBER) {
        char first = read_key();
        if (first != '1' || read_key() != '0') {
            print("Too slow\n");
            halt();
        }
    } else if (gate == GATE_LOW_BUTTON) {
        set_pin(7, PULL_UP);
        wait_for_level(7, false);
    } else if (gate == GATE_INTERRUPT) {
        set_pin(3, PULL_UP);
        EICRA = _BV(ISC11);
        EIMSK = _BV(INT1);
        sei();
        while (!was_interrupted) {
        }
    } else if (gate == GATE_LEAD_OFF) {
        set_pin(10, PULL_UP);
        set_pin(11, PULL_UP);
    } else if (gate == GATE_SLEEP) {
        ADCSRA = _BV(ADEN) | 7; // so that sleep starts a conversion
        sleep_enable();
        sei();
        sleep_cpu();
    } else if (gate == GATE_WATCHDOG) {
        WDTCSR = _BV(WDCE) | _BV(WDE);
        WDTCSR = _BV(WDE) | _BV(WDP2) | _BV(WDP1) | _BV(WDP0); // 2 s
        halt();
    } else if (gate == GATE_HALT) {
        print("Giving up\n");
        halt();
    }
}

int main(void)
{
    UBRR0 = F_CPU / 16 / 38400 - 1;
    UCSR0B = part == PART_SOFT_SERIAL ? 0 : _BV(TXEN0) | _BV(RXEN0);
    TWBR = 12;
    set_up_part();
    pass_gate();
    while (gate != GATE_RETURN) {
        if (gate == GATE_NAMED_KEY) {
            print("Send 'm' to measure\n");
            while (read_key() != 'm') {
            }
        } else if (gate == GATE_HIGH_BUTTON || gate == GATE_DIGITAL_SENSOR) {
            wait_for_level(7, true);
        }
        if (gate == GATE_DIGITAL_SENSOR) {
            for (uint8_t i = 0; i < 10; i++) {
                wait_for_level(8, i % 2);
            }
            print_number(5);
        } else {
            measure();
        }
    }
    return 0;
}
