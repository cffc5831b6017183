// An estimator for testing the drivers. It dawdles for a time that creeps over the end of the next
// conversions, so that the processor falls asleep at every instant around them.
#include <util/delay.h>
#include <util/delay_basic.h>

#include "firmware/common/setting.h"
#include "firmware/respiration-node/estimator.h"

SETTING(uint16_t, stall_ms, 0, 0, 1000, "how long it works on the 100th sample");

#define FIRST_DELAY_LOOPS 32200 // of 4 cycles; a sample lasts 33333
#define DELAY_LOOPS_SWEPT 1200

uint16_t samples_taken, samples_mixed_up;

static const report_t reports[] = {
    {REPORT_RATE, 905}, {REPORT_APNOEA, 0},  {REPORT_MOTION, 0},
    {REPORT_UNSURE, 0}, {REPORT_RATE, 1425},
};

void estimator_start(sensor_t sensor)
{
    (void)sensor;
}

// The test gives the channels 1, 2 and 3 V.
report_t estimator_add(const sample_t *sample)
{
    uint16_t index = samples_taken++;
    for (uint8_t axis = 0; axis < AXIS_COUNT; axis++) {
        samples_mixed_up += sample->codes[axis] != 310U * (axis + 1);
    }
    for (uint16_t ms = 0; index == 100 && ms < stall_ms; ms++) {
        _delay_ms(1);
    }
    if (index % 2 == 0 && index / 2 < DELAY_LOOPS_SWEPT) {
        _delay_loop_2(FIRST_DELAY_LOOPS + index / 2);
    }
    return index < sizeof reports / sizeof reports[0] ? reports[index] : (report_t){REPORT_NONE, 0};
}
