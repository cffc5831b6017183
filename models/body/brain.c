// Sight and consciousness. The brain and the retina each hold a store of oxygen, 1 at rest, that
// follows their blood flow with a lag. Each stops working when its store runs low.
//
// Left out: arterial saturation and carbon dioxide, the confusion that follows a faint,
// convulsions, and lasting harm.
#include "models/block.h"
#include "models/body/limits.h"
#include "models/body/response.h"

// The pressure inside the eye, from the FAA's report on its CGEM model.
#define INTRAOCULAR_MMHG 22.0
// Pretorius (2013, chapter 1): cerebral saturation at a faint, as a share of its baseline.
#define OXYGEN_AT_FAINT_PCT 85.0

// Fitted to Cochran's thresholds. The brain's flow outlasts zero pressure, as its veins siphon.
#define BRAIN_NO_FLOW_MMHG (-20.0)
#define BRAIN_FULL_FLOW_MMHG 30.0
#define RETINA_FULL_FLOW_MMHG 67.0
#define GREYOUT_STORE 0.4
#define BLACKOUT_STORE 0.1
// Fitted to Whinnery and Forster's (2013) time to a faint, and to the time to recover (2014).
#define RESERVE_S 6.9
#define WAKING_S 7.0

// Assumptions.
#define FAINT_STORE 0.4
#define RESERVE_SPREAD 0.1
#define RETINA_LAG_S 3.0
#define SIGHT_HYSTERESIS 0.02

typedef struct {
    signal_id_t brain_pressure_mmhg;
    signal_id_t eye_pressure_mmhg;
    signal_id_t variation;
} brain_t;

typedef struct {
    double deviation;
    double brain_store;
    double retina_store;
    double supplied_s; // since the brain's store was last too low
    double cerebral_oxygen_pct;
    double greyout;
    double blackout;
    double conscious;
    double faint;
} mind_t;

static const field_t fields[] = {
    {FIELD(brain_t, brain_pressure_mmhg, SOURCE), .unit = "mmHg", .required = true,
     .help = "the systolic pressure at the height of the brain"},
    {FIELD(brain_t, eye_pressure_mmhg, SOURCE), .unit = "mmHg", .required = true,
     .help = "and of the eyes"},
    {FIELD(brain_t, variation, SOURCE), SHARE_LIMITS, .is_on_off = true,
     .help = "the seed changes the reserve, by a standard deviation of 10 %"},
    {0},
};

static const output_t more_outputs[] = {
    {OUTPUT(mind_t, cerebral_oxygen_pct, LEVEL), .unit = "%",
     .help = "the brain's oxygen saturation, as a share of that at rest"},
    {OUTPUT(mind_t, greyout, SWITCH), .help = "sight is dimmed, or lost"},
    {OUTPUT(mind_t, blackout, SWITCH), .help = "sight is lost"},
    {OUTPUT(mind_t, conscious, SWITCH), .help = "on from the start; its events are recoveries"},
    {OUTPUT(mind_t, faint, EVENT), .help = "each loss of consciousness"},
    {0},
};

static void start(const void *settings, void *state, const initial_t *initial)
{
    (void)settings;
    *(mind_t *)state = (mind_t){
        .deviation = personal_deviation(initial->seed),
        .brain_store = 1,
        .retina_store = 1,
        .conscious = true,
    };
}

static void see(mind_t *mind, double pressure_mmhg, double dt_s)
{
    double flow = share_between(pressure_mmhg, INTRAOCULAR_MMHG, RETINA_FULL_FLOW_MMHG);
    mind->retina_store = approach(mind->retina_store, flow, RETINA_LAG_S, dt_s);
    mind->greyout = mind->retina_store < GREYOUT_STORE + SIGHT_HYSTERESIS * mind->greyout;
    mind->blackout = mind->retina_store < BLACKOUT_STORE + SIGHT_HYSTERESIS * mind->blackout;
}

static void faint_or_wake(mind_t *mind, double dt_s)
{
    if (mind->brain_store < FAINT_STORE) {
        mind->faint += reads_on(mind->conscious);
        mind->conscious = false;
        mind->supplied_s = 0;
    } else if (!reads_on(mind->conscious)) {
        mind->supplied_s += dt_s;
        mind->conscious = mind->supplied_s >= WAKING_S;
    }
}

static double think(const void *settings, void *state, const step_t *step)
{
    const brain_t *brain = settings;
    mind_t *mind = state;
    const double *levels = step->levels;
    see(mind, levels[brain->eye_pressure_mmhg], step->dt_s);

    // With no flow, a full store falls to FAINT_STORE in the reserve time.
    double stamina = 1 + RESERVE_SPREAD * mind->deviation * reads_on(levels[brain->variation]);
    double lag_s = stamina * RESERVE_S / -log(FAINT_STORE);
    double flow =
        share_between(levels[brain->brain_pressure_mmhg], BRAIN_NO_FLOW_MMHG, BRAIN_FULL_FLOW_MMHG);
    mind->brain_store = approach(mind->brain_store, flow, lag_s, step->dt_s);
    faint_or_wake(mind, step->dt_s);

    double spent = (1 - mind->brain_store) / (1 - FAINT_STORE);
    mind->cerebral_oxygen_pct = 100 - (100 - OXYGEN_AT_FAINT_PCT) * spent;
    return spent < 1 ? lag_s * log(mind->brain_store / FAINT_STORE) : 0;
}

static bool is_idle(const void *settings, const double *levels)
{
    const brain_t *brain = settings;
    return levels[brain->brain_pressure_mmhg] >= BRAIN_FULL_FLOW_MMHG &&
           levels[brain->eye_pressure_mmhg] >= RETINA_FULL_FLOW_MMHG;
}

const block_type_t brain_block = {
    .name = "brain",
    .help = "how long consciousness would last if the brain's blood flow stopped now",
    .fields = fields,
    .unit = "s",
    .more_outputs = more_outputs,
    .settings_size = sizeof(brain_t),
    .state_size = sizeof(mind_t),
    .start = start,
    .step = think,
    .is_idle = is_idle,
};
