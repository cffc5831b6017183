#include "tools/nirs-host/hex.h"

#include <stdlib.h>
#include <string.h>

#include "firmware/nirs-logger/format/bytes.h"

size_t hex_length(const char *text)
{
    return strspn(text, "0123456789ABCDEFabcdef");
}

size_t hex_read_checked(const char *text, uint8_t *bytes, size_t room)
{
    size_t length = hex_length(text);
    size_t size = length / 2;
    if (length % 2 || size <= CRC_SIZE || size > room) {
        return 0;
    }
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)strtoul((char[]){text[2 * i], text[2 * i + 1], '\0'}, NULL, 16);
    }
    size -= CRC_SIZE;
    return bytes_get(&bytes[size], CRC_SIZE) == bytes_crc(0, bytes, size) ? size : 0;
}
