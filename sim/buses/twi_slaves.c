#include "sim/buses/twi_slaves.h"

#define MAX_ADDRESS 0x7F

static const twi_device_t *find(const twi_slaves_t *slaves, unsigned address)
{
    for (size_t i = 0; i < slaves->count; i++) {
        if (slaves->devices[i].address == address) {
            return &slaves->devices[i];
        }
    }
    return NULL;
}

bool twi_slaves_add(twi_slaves_t *slaves, const twi_device_t *device, problem_t *problem)
{
    if (device->address > MAX_ADDRESS) {
        return FAIL(problem, "the TWI address 0x%02x has more than seven bits", device->address);
    }
    if (find(slaves, device->address)) {
        return FAIL(problem, "two TWI devices have the address 0x%02x", device->address);
    }
    if (slaves->count == TWI_MAX_DEVICES) {
        return FAIL(problem, "the TWI bus takes at most %d devices", TWI_MAX_DEVICES);
    }
    slaves->devices[slaves->count++] = *device;
    return true;
}

bool twi_slaves_address(twi_slaves_t *slaves, uint8_t byte, int64_t time_ns)
{
    const twi_device_t *device = find(slaves, byte >> 1U);
    bool acknowledged = device && device->addressed(device->context, byte & 1, time_ns);
    slaves->addressed = acknowledged ? device : NULL;
    return acknowledged;
}

bool twi_slaves_write(const twi_slaves_t *slaves, uint8_t byte, int64_t time_ns)
{
    const twi_device_t *device = slaves->addressed;
    return device && device->write(device->context, byte, time_ns);
}

uint8_t twi_slaves_read(const twi_slaves_t *slaves, int64_t time_ns)
{
    const twi_device_t *device = slaves->addressed;
    return device ? device->read(device->context, time_ns) : UINT8_MAX;
}

void twi_slaves_release(twi_slaves_t *slaves, bool by_stop, int64_t time_ns)
{
    const twi_device_t *device = slaves->addressed;
    slaves->addressed = NULL;
    if (device && device->released) {
        device->released(device->context, by_stop, time_ns);
    }
}
