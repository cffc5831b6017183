#include "sim/mcu/core/supply.h"

// The data sheets give these only as curves, or not at all, so they are assumptions.
#define ADC_MA_PER_V 0.06
#define COMPARATOR_MA_PER_V 0.014
#define EEPROM_WRITE_MA_PER_V 0.6
#define BROWN_OUT_DETECTOR_MA 0.02
#define RC_OSCILLATOR_MA_PER_V 0.025
#define CRYSTAL_MA_PER_V 0.012
#define CRYSTAL_MA_PER_V_MHZ 0.003

#define TABULATED_V 3.0

static double oscillator_ma_per_v(const mcu_settings_t *settings)
{
    switch (settings->oscillator) {
    case OSCILLATOR_CRYSTAL:
        return CRYSTAL_MA_PER_V + CRYSTAL_MA_PER_V_MHZ * settings->clock_hz / 1e6;
    case OSCILLATOR_INTERNAL_RC:
        return RC_OSCILLATOR_MA_PER_V;
    default:
        return 0;
    }
}

void supply_init(supply_t *supply, const currents_t *currents, const mcu_settings_t *settings)
{
    double vcc_v = settings->vcc_v;
    double ma_per_tabulated_ua = vcc_v / TABULATED_V / 1000;
    double leakage_ma = currents->power_down_ua * ma_per_tabulated_ua;
    *supply = (supply_t){
        .active_ma_per_mhz = clocked_ma_per_mhz(&currents->active, vcc_v),
        .idle_ma_per_mhz = clocked_ma_per_mhz(&currents->idle, vcc_v),
        .timer2_ma_per_mhz = clocked_ma_per_mhz(&currents->timers[2], vcc_v),
        .leakage_ma = leakage_ma,
        .oscillator_ma = oscillator_ma_per_v(settings) * vcc_v,
        .load_ma =
            {
                [LOAD_ADC] = ADC_MA_PER_V * vcc_v,
                [LOAD_COMPARATOR] = COMPARATOR_MA_PER_V * vcc_v,
                [LOAD_WATCHDOG] = currents->with_watchdog_ua * ma_per_tabulated_ua - leakage_ma,
                [LOAD_WATCH_CRYSTAL] =
                    currents->with_watch_crystal_ua * ma_per_tabulated_ua - leakage_ma,
                [LOAD_EEPROM_WRITE] = EEPROM_WRITE_MA_PER_V * vcc_v,
                [LOAD_BROWN_OUT_DETECTOR] =
                    settings->has_brown_out_detector ? BROWN_OUT_DETECTOR_MA : 0,
            },
        .clock_mhz = settings->clock_hz / 1e6,
    };
    supply_update(supply, 0);
}

// The figures for a clocked chip include its leakage.
static double state_ma(const supply_t *supply)
{
    double timer2_ma = supply->clocks_timer2 ? supply->timer2_ma_per_mhz * supply->clock_mhz : 0;
    double ma_per_mhz = supply->idle_ma_per_mhz;
    switch (supply->state) {
    case STATE_POWER_DOWN:
        return supply->leakage_ma;
    case STATE_POWER_SAVE:
        return supply->leakage_ma + (supply->clocks_timer2 ? supply->oscillator_ma : 0) + timer2_ma;
    case STATE_STANDBY:
    case STATE_EXTENDED_STANDBY:
    case STATE_WAKING:
        return supply->leakage_ma + supply->oscillator_ma + timer2_ma;
    case STATE_ACTIVE:
        ma_per_mhz = supply->active_ma_per_mhz + supply->modules_ma_per_mhz;
        break;
    case STATE_IDLE:
        ma_per_mhz += supply->modules_ma_per_mhz;
        break;
    case STATE_NOISE_REDUCTION:
        ma_per_mhz += supply->adc_ma_per_mhz;
        break;
    default:
        break;
    }
    return supply->oscillator_ma + ma_per_mhz * supply->clock_mhz;
}

// The deep modes switch the comparator off by themselves, but not the ADC.
static double loads_ma(const supply_t *supply)
{
    bool is_deep = supply->state >= STATE_POWER_DOWN && supply->state <= STATE_WAKING;
    double sum_ma = 0;
    for (int load = 0; load < LOAD_COUNT; load++) {
        sum_ma += is_deep && load == LOAD_COMPARATOR ? 0 : supply->drawn_ma[load];
    }
    return sum_ma;
}

void supply_update(supply_t *supply, int64_t time_ns)
{
    bool has_power = supply->state != STATE_UNPOWERED;
    drain_set(&supply->drain, time_ns, has_power ? state_ma(supply) + loads_ma(supply) : 0);
}
