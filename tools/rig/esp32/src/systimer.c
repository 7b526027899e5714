// The system timer: two 16 MHz counters and three alarms, for FreeRTOS's tick and `time.ticks_us`.
#include "soc.h"

// Each register of unit 0 or alarm 0 is followed by the same one for the others.
enum {
    CONF = 0x60023000,
    UNIT0_OP = 0x60023004,
    UNIT0_LOAD_HI = 0x6002300C,
    TARGET0_HI = 0x6002301C,
    TARGET0_CONF = 0x60023034,
    UNIT0_VALUE_HI = 0x60023040,
    UNIT0_VALUE_LO = 0x60023044,
    COMP0_LOAD = 0x60023050,
    UNIT0_LOAD = 0x6002305C,
    INT_ENA = 0x60023064,
    INT_RAW = 0x60023068,
    INT_CLR = 0x6002306C,
    INT_ST = 0x60023070,
};

enum { UNITS = 2, ALARMS = 3, CYCLES_A_COUNT = CPU_HZ / 16000000 };

static u64 unit_offsets[UNITS], targets[ALARMS];
static u32 armed, fired; // a bit for each alarm

static u64 unit_value(int unit) {
    return cycles / CYCLES_A_COUNT + unit_offsets[unit];
}

static u64 high_and_low(u32 address) {
    return (u64)REG(address) << 32 | REG(address + 4);
}

static bool is_enabled(u32 conf, int alarm) {
    return BIT(conf, 24 - alarm);
}

// The fields of an alarm's TARGET_CONF.
#define UNIT(config) BIT(config, 31)
#define IS_PERIODIC(config) BIT(config, 30)
#define PERIOD(config) BITS(config, 0, 26)

static void load_alarm(int alarm) {
    u32 config = REG(TARGET0_CONF + 4 * alarm);
    if (IS_PERIODIC(config))
        targets[alarm] = unit_value(UNIT(config)) + PERIOD(config);
    else
        targets[alarm] = high_and_low(TARGET0_HI + 8 * alarm);
    armed |= 1 << alarm;
}

void systimer_reset(void) {
    REG(CONF) = 0x46000000;
}

u32 systimer_interrupts(void) {
    return fired & REG(INT_ENA);
}

u32 systimer_read(u32 address) {
    switch (address) {
    case UNIT0_OP:
    case UNIT0_OP + 4: return 1 << 29; // the snapshot is ready
    case INT_RAW: return fired;
    case INT_ST: return systimer_interrupts();
    default: return REG(address);
    }
}

void systimer_written(u32 address, u32 previous) {
    u32 value = REG(address), newly_set = value & ~previous;
    if (address == INT_CLR) fired &= ~value;
    for (u32 unit = 0; unit < UNITS; unit++) {
        if (address == UNIT0_OP + 4 * unit) { // takes a snapshot
            REG(UNIT0_VALUE_HI + 8 * unit) = unit_value(unit) >> 32;
            REG(UNIT0_VALUE_LO + 8 * unit) = unit_value(unit);
        }
        if (address == UNIT0_LOAD + 4 * unit)
            unit_offsets[unit] = high_and_low(UNIT0_LOAD_HI + 8 * unit) - cycles / CYCLES_A_COUNT;
    }
    for (u32 alarm = 0; alarm < ALARMS; alarm++) {
        if (address == CONF && is_enabled(newly_set, alarm)) armed |= 1 << alarm;
        if (address == TARGET0_CONF + 4 * alarm && IS_PERIODIC(newly_set)) load_alarm(alarm);
        if (address == COMP0_LOAD + 4 * alarm) load_alarm(alarm);
    }
}

bool systimer_tick(void) {
    bool changed = false;
    for (int alarm = 0; alarm < ALARMS; alarm++) {
        if (!BIT(armed, alarm) || !is_enabled(REG(CONF), alarm)) continue;
        u32 config = REG(TARGET0_CONF + 4 * alarm);
        if (unit_value(UNIT(config)) < targets[alarm]) continue;
        fired |= 1 << alarm;
        changed = true;
        if (IS_PERIODIC(config))
            targets[alarm] += PERIOD(config);
        else
            armed &= ~(1 << alarm);
    }
    return changed;
}
