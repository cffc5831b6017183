// What the test firmware `asker` asks for. Pins go by an Uno's names.
#pragma once

// Before it samples A0 and prints what it gets.
typedef enum {
    GATE_NONE,
    GATE_SLOW_START,
    GATE_ANY_KEY,
    GATE_NAMED_KEY,      // and it measures once for each
    GATE_TWO_KEYS,       // "c" calibrates, and only then does "g" start it
    GATE_SILENT_KEY,     // an "s", without a prompt
    GATE_NUMBER,         // of three digits, without a prompt; it gives up at any other line
    GATE_LOW_BUTTON,     // on D7, with a pull-up
    GATE_HIGH_BUTTON,    // on D7; it measures once for each press
    GATE_INTERRUPT,      // a button on D3
    GATE_LEAD_OFF,       // D10 and D11, with pull-ups, must be low for each sample
    GATE_DIGITAL_SENSOR, // after each press on D7, it counts five pulses on D8 and samples nothing
    GATE_RESET_BUTTON,   // on D7; while that is low, it forgets its count
    GATE_HALT,
    GATE_SLEEP,
    GATE_WATCHDOG,
    GATE_RETURN,
} gate_t;

typedef enum {
    PART_NONE,
    PART_MAX30102,
    PART_MAX30102_INT, // on D9
    PART_MAX30100,     // it halts unless the ID is right
    PART_SSD1306_32,   // at 0x3D
    PART_SH1106,
    PART_OLED_BY_HAND, // SDA on D5 and SCL on D6
    PART_OLED_SPI,     // D/C on D9 and CS on D10
    PART_OLED_SPI_BY_HAND,
    PART_BACKPACK, // at 0x3F, with four rows
    PART_SOUGHT,   // a backpack that it scans for
    PART_SCAN,
    PART_MPU6050,
    PART_CLOCK,       // at the MPU-6050's address; it halts without an answer
    PART_UNKNOWN_TWI, // at 0x76; it halts unless the ID is right
    PART_UNKNOWN_SPI, // with CS on D10
    PART_LCD_4,       // on the pins in `lcd_pins`
    PART_LCD_8,
    PART_LCD_BUSY, // in 4 bits, and it reads the busy flag
    PART_DHT11,    // on D4, as are the next three
    PART_DHT22,
    PART_DS18B20,
    PART_SOFT_SERIAL,
    PART_LEDS, // on D5 and D6
} asked_part_t;
