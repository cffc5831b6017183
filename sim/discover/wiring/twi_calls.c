#include "sim/discover/wiring/twi_calls.h"

#include "sim/mcu/devices.h"

#define CLOCKS_PER_BYTE 9
#define NO_ADDRESS 0
#define FIRST_FREE_ADDRESS 8

static bool is_low(const watched_pin_t *pin, uint32_t order)
{
    return pin_drive_before(pin, order) == PAD_DRIVES_LOW;
}

// The address after a start, if SDA keeps still while SCL is high and is not held low for the
// answer.
static unsigned address_after(const watched_pin_t *sda, const watched_pin_t *scl, uint32_t start)
{
    unsigned bits = 0;
    unsigned count = 0;
    for (size_t i = 1; i < scl->edge_count; i++) {
        const edge_t *edge = &scl->edges[i];
        bool was_low = edge[-1].drive == PAD_DRIVES_LOW;
        if (edge->order < start || was_low == (edge->drive == PAD_DRIVES_LOW)) {
            continue;
        }
        bool is_one = !is_low(sda, edge->order);
        if (was_low) {
            bits = bits << 1 | is_one;
            count++;
        } else if (is_one != (bits & 1)) {
            return NO_ADDRESS;
        } else if (count == CLOCKS_PER_BYTE) {
            bool is_let_go = !drive_is_output(pin_drive_before(sda, edge[-1].order));
            // A master that never listens can only be writing to a screen.
            return is_let_go || bits >> 3 == 0x3C >> 1 ? bits >> 2 : NO_ADDRESS;
        }
    }
    return NO_ADDRESS;
}

static twi_miss_t first_call_by_hand(const watched_pin_t *sda, const watched_pin_t *scl)
{
    twi_miss_t miss = {.place = {NO_ADDRESS, sda->number, scl->number}};
    bool may_be = sda != scl && !sda->is_taken && !scl->is_taken && !scl->use.is_overridden &&
                  scl->edge_count >= 2 * (size_t)CLOCKS_PER_BYTE;
    // Setting the pins up, and freeing a stuck bus, may look like a few starts.
    for (size_t i = 0, starts = 0; may_be && i < sda->edge_count && i < 40 && starts < 4; i++) {
        const edge_t *edge = &sda->edges[i];
        if (edge->drive == PAD_DRIVES_LOW && !is_low(scl, edge->order)) {
            starts++;
            miss.place.address = address_after(sda, scl, edge->order);
            miss.time_ns = edge->time_ns;
            may_be = miss.place.address == NO_ADDRESS;
        }
    }
    // Drivers of LED digits have such a bus without addresses, and begin with what reads as this.
    miss.place.address = miss.place.address < FIRST_FREE_ADDRESS ? NO_ADDRESS : miss.place.address;
    return miss;
}

static int number_of(const observation_t *seen, const net_t *net)
{
    int pin = 0;
    while (mcu_net(seen->mcu, pin) != net) {
        pin++;
    }
    return pin;
}

static size_t insert(twi_miss_t *misses, size_t count, size_t max_count, twi_miss_t miss)
{
    if (count == max_count) {
        return count;
    }
    size_t place = count;
    for (; place > 0 && misses[place - 1].time_ns > miss.time_ns; place--) {
        misses[place] = misses[place - 1];
    }
    misses[place] = miss;
    return count + 1;
}

size_t twi_misses(const observation_t *seen, twi_miss_t *misses, size_t max_count)
{
    size_t count = 0;
    for (const twi_bus_t *bus = mcu_twi_buses(seen->mcu); bus; bus = bus->next) {
        for (unsigned address = 1; address < TWI_ADDRESS_COUNT; address++) {
            const twi_calls_t *calls = &bus->monitor.calls[address];
            if (calls->miss_count > 0 && calls->last_answered_ns == 0) {
                twi_place_t place = {address, number_of(seen, bus->sda), number_of(seen, bus->scl)};
                count =
                    insert(misses, count, max_count, (twi_miss_t){place, calls->first_missed_ns});
            }
        }
    }
    FOR_EACH_PIN(sda, seen)
    {
        FOR_EACH_PIN(scl, seen)
        {
            twi_miss_t miss = first_call_by_hand(sda, scl);
            count = miss.place.address ? insert(misses, count, max_count, miss) : count;
        }
    }
    return count;
}
