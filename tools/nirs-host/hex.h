// The bytes of the serial link's lines: hexadecimal digits that end with a CRC.
#pragma once

#include <stddef.h>
#include <stdint.h>

size_t hex_length(const char *text);

// Reads the digits at `text`, and gives the number of bytes before the CRC. That is 0 if the CRC
// fails, or if there are more than `room` bytes in all.
size_t hex_read_checked(const char *text, uint8_t *bytes, size_t room);
