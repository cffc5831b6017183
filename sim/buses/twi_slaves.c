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

void twi_slaves_start(twi_slaves_t *slaves, int64_t time_ns)
{
    twi_slaves_release(slaves, false, time_ns);
    slaves->phase = TWI_ADDRESS;
}

void twi_slaves_release(twi_slaves_t *slaves, bool by_stop, int64_t time_ns)
{
    const twi_device_t *device = slaves->addressed;
    slaves->addressed = NULL;
    slaves->phase = TWI_BUS_FREE;
    if (device && device->released) {
        device->released(device->context, by_stop, time_ns);
    }
}

bool twi_slaves_would_acknowledge(const twi_slaves_t *slaves, uint8_t byte, int64_t time_ns)
{
    bool is_address = slaves->phase == TWI_ADDRESS;
    const twi_device_t *device = is_address ? find(slaves, byte >> 1U) : slaves->addressed;
    return device && (!device->acknowledges ||
                      device->acknowledges(device->context, is_address, byte, time_ns));
}

static void tap(twi_slaves_t *slaves, uint8_t byte, int64_t time_ns)
{
    if (slaves->tap.passed) {
        slaves->tap.passed(slaves->tap.context, slaves->addressed->address,
                           slaves->phase == TWI_READING, slaves->byte_count++, byte, time_ns);
    }
}

bool twi_slaves_write(twi_slaves_t *slaves, uint8_t byte, int64_t time_ns)
{
    bool acknowledged = twi_slaves_would_acknowledge(slaves, byte, time_ns);
    if (slaves->phase == TWI_ADDRESS) {
        const twi_device_t *device = acknowledged ? find(slaves, byte >> 1U) : NULL;
        slaves->addressed = device;
        slaves->byte_count = 0;
        slaves->phase = byte & 1 ? TWI_READING : TWI_WRITING;
        if (device && device->addressed) {
            device->addressed(device->context, byte & 1, time_ns);
        }
    } else if (acknowledged) {
        tap(slaves, byte, time_ns);
        slaves->addressed->write(slaves->addressed->context, byte, time_ns);
    }
    return acknowledged;
}

uint8_t twi_slaves_read(twi_slaves_t *slaves, int64_t time_ns)
{
    const twi_device_t *device = slaves->addressed;
    if (!device) {
        return UINT8_MAX;
    }
    uint8_t byte = device->read(device->context, time_ns);
    tap(slaves, byte, time_ns);
    return byte;
}

uint8_t twi_slaves_peek(const twi_slaves_t *slaves, int64_t time_ns)
{
    const twi_device_t *device = slaves->addressed;
    return device ? device->peek(device->context, time_ns) : UINT8_MAX;
}
