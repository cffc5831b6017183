#include "sim/image/image.h"

#include <string.h>

const image_function_t *image_function_named(const image_t *image, const char *name)
{
    for (size_t i = 0; i < image->function_count; i++) {
        if (strcmp(image->functions[i].name, name) == 0) {
            return &image->functions[i];
        }
    }
    return NULL;
}

const image_function_t *image_function_at(const image_t *image, uint32_t address)
{
    for (size_t i = image->function_count; i-- > 0;) {
        const image_function_t *function = &image->functions[i];
        if (address >= function->address && address - function->address < function->size) {
            return function;
        }
    }
    return NULL;
}
