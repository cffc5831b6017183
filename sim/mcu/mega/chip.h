// Where each peripheral sits on a chip: addresses, vectors and pins, from the data sheets.
#pragma once

#include "sim/mcu/core/currents.h"
#include "sim/mcu/core/pinout.h"

#define CHIP_MAX_TIMERS 6
#define CHIP_MAX_USARTS 4
#define CHIP_MAX_EXTERNALS 8
#define CHIP_MAX_PIN_GROUPS 4
#define TIMER_MAX_COMPARES 3

typedef struct {
    uint16_t address;
    uint8_t mask;
} register_bit_t;

typedef struct {
    char letter;
    uint16_t address; // of PINx; DDRx and PORTx follow
    uint8_t bits;
} port_layout_t;

typedef struct {
    bool wide;            // 16 bits, with an input capture unit
    bool own_prescaler;   // Timer2's, which has more taps and no external clock
    uint16_t address;     // of TCCRnA; the others follow
    uint8_t first_vector; // then in order: capture if wide, each compare, overflow
    unsigned compare_count;
    int compare_pins[TIMER_MAX_COMPARES];
    int clock_pin, capture_pin;
    register_bit_t power;
} timer_layout_t;

typedef struct {
    uint16_t address;       // of UCSRnA; the others follow
    uint8_t receive_vector; // data register empty and transmit complete follow
    int receive_pin, transmit_pin, clock_pin;
    register_bit_t power;
} usart_layout_t;

#define ADC_TRIGGER_COUNT 8

typedef struct {
    uint8_t vector;
    unsigned channel_count;
    uint8_t pins[ADC_MAX_CHANNELS];
    bool differential; // a five-bit multiplexer with gain stages, and a 2.56 V reference
    uint8_t trigger_vectors[ADC_TRIGGER_COUNT]; // by ADTS: whose flag starts a conversion
    register_bit_t power;
} adc_layout_t;

typedef struct {
    unsigned count; // INT0 has vector 1, and the others follow
    int pins[CHIP_MAX_EXTERNALS];
    uint8_t asynchronous; // those whose edges need no clock
} externals_layout_t;

typedef struct {
    uint8_t first_vector;
    unsigned group_count;
    int pins[CHIP_MAX_PIN_GROUPS][PORT_WIDTH]; // by PCINT number
} pin_changes_layout_t;

typedef struct {
    uint8_t vector;
    int select_pin, clock_pin, mosi_pin, miso_pin;
    register_bit_t power;
} spi_layout_t;

typedef struct {
    uint8_t vector;
    int data_pin, clock_pin;
    register_bit_t power;
} twi_layout_t;

typedef struct {
    uint8_t vector;
    int positive_pin, negative_pin;
} comparator_layout_t;

// The peripherals that a chip has one of, apart from the ADC.
typedef struct {
    externals_layout_t externals;
    pin_changes_layout_t pin_changes;
    spi_layout_t spi;
    twi_layout_t twi;
    comparator_layout_t comparator;
    uint8_t watchdog_vector, eeprom_vector;
} singles_layout_t;

typedef struct {
    const port_layout_t *ports;
    size_t port_count;
    const timer_layout_t *timers; // by number
    size_t timer_count;
    const usart_layout_t *usarts; // by number
    size_t usart_count;
    const adc_layout_t *adc;
    const singles_layout_t *singles;
    const currents_t *currents;
    bool has_bods; // firmware can switch the brown-out detector off
} chip_t;

// NULL if the chip is not described.
const chip_t *chip_find(const char *name);
