// Numbers in the firmware's variables, as an AVR stores them.
#pragma once

#include "sim/image/image.h"

#define MAX_VARIABLE_SIZE 8

// The variable must be a number of a known type.
double variable_decode(const image_variable_t *variable, const uint8_t *bytes);

// Fails if the type cannot hold the value.
bool variable_encode(const image_variable_t *variable, double value, uint8_t *bytes,
                     problem_t *problem);
