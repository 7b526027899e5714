// The S3's two cores, apart from their instructions: reset, exceptions, windows and interrupts.
#include "xtensa.h"

// Vectors, as offsets from VECBASE.
enum {
    WINDOW_OVERFLOW_4 = 0x000,
    WINDOW_UNDERFLOW_4 = 0x040,
    WINDOW_STRIDE = 0x080, // to the vectors for frames of 8 registers, and again for 12
    LEVEL_2_VECTOR = 0x180,
    LEVEL_STRIDE = 0x040,
    KERNEL_VECTOR = 0x300,
    USER_VECTOR = 0x340,
    DOUBLE_VECTOR = 0x3C0,
};

enum {
    RESET_VECTOR = 0x40000400,
    RTC_CNTL_SW_CPU_STALL = 0x600080BC,
    SOFTWARE_LINES = 1 << 7 | 1 << 29,
    TIMERS = 3,
    HIGHEST_LEVEL = 5,
    EXCM_LEVEL = 3, // the levels that PS_EXCM masks
};

static const u32 timer_lines[TIMERS] = {1 << 6, 1 << 15, 1 << 16};
static const u32 lines_of_level[] = {0, 0x000637FF, 0x00380000, 0x28C08800, 0x53000000, 0x84010000};

static struct core cores[2], *running = cores;

void xtensa_reset(int number) {
    struct core *core = &cores[number];
    *core = (struct core){.pc = RESET_VECTOR, .number = number, .started = true};
    SR(WINDOWSTART) = 1;
    SR(PS) = PS_EXCM | PS_INTLEVEL;
    SR(VECBASE) = ROM_START;
    SR(PRID) = number ? 0xABAB : 0xCDCD; // how the firmware tells the cores apart
}

u32 xtensa_pc(void) {
    return running->pc;
}

enum outcome xtensa_exception(struct core *core, enum cause cause) {
    bool is_double = SR(PS) & PS_EXCM;
    u32 vector = is_double ? DOUBLE_VECTOR : SR(PS) & PS_UM ? USER_VECTOR : KERNEL_VECTOR;
    SR(is_double ? DEPC : EPC1) = core->pc;
    SR(EXCCAUSE) = cause;
    SR(PS) |= PS_EXCM;
    return jump(core, SR(VECBASE) + vector);
}

// Turns the window to the frame that the firmware's handler must save or restore.
static enum outcome window_exception(struct core *core, int turn, u32 vector) {
    SR(PS) = (SR(PS) & ~PS_OWB) | SR(WINDOWBASE) << 8 | PS_EXCM;
    SR(WINDOWBASE) = (SR(WINDOWBASE) + turn) & 15;
    SR(EPC1) = core->pc;
    return jump(core, SR(VECBASE) + vector);
}

void xtensa_window_overflow(struct core *core) {
    u32 turn = free_groups(core) + 1;
    u32 extra_groups = __builtin_ctz(frames_from(core, turn + 1) | 4); // in the frame to save
    window_exception(core, turn, WINDOW_OVERFLOW_4 + WINDOW_STRIDE * extra_groups);
}

// RETW. The top two bits of the return address say how far the call turned the window.
enum outcome xtensa_window_return(struct core *core) {
    u32 address = AR(0), turn = address >> 30, caller = (SR(WINDOWBASE) - turn) & 15;
    if (!BIT(SR(WINDOWSTART), caller))
        return window_exception(core, -turn, WINDOW_UNDERFLOW_4 + WINDOW_STRIDE * (turn - 1));
    SR(WINDOWSTART) &= ~(1 << SR(WINDOWBASE));
    SR(WINDOWBASE) = caller;
    return jump(core, (core->pc & 0xC0000000) | (address & 0x3FFFFFFF));
}

// SR(INTERRUPT) holds only the core's own lines. The rest come from the interrupt matrix.
static u32 raised_lines(const struct core *core) {
    return SR(INTERRUPT) | interrupt_lines[core->number];
}

u32 xtensa_read_special(struct core *core, u32 number) {
    return number == INTERRUPT ? raised_lines(core) : SR(number);
}

void xtensa_write_special(struct core *core, u32 number, u32 value) {
    switch (number) {
    case INTERRUPT: SR(INTERRUPT) |= value & SOFTWARE_LINES; break;
    case INTCLEAR: SR(INTERRUPT) &= ~(value & SOFTWARE_LINES); break;
    case WINDOWBASE: SR(number) = value & 15; break;
    case WINDOWSTART: SR(number) = value & 0xFFFF; break;
    case SAR: SR(number) = value & 63; break;
    default: SR(number) = value;
    }
    if (number - CCOMPARE0 < TIMERS) SR(INTERRUPT) &= ~timer_lines[number - CCOMPARE0];
}

static void enter_interrupt(struct core *core, u32 level) {
    core->waiting = false;
    if (level == 1) {
        xtensa_exception(core, LEVEL_1_INTERRUPT);
        return;
    }
    SR(EPC1 + level - 1) = core->pc;
    SR(EPS1 + level - 1) = SR(PS);
    SR(PS) = (SR(PS) & ~PS_INTLEVEL) | level | PS_EXCM;
    core->pc = SR(VECBASE) + LEVEL_2_VECTOR + LEVEL_STRIDE * (level - 2);
}

static void take_most_urgent(struct core *core, u32 lines) {
    u32 masked = larger(SR(PS) & PS_INTLEVEL, SR(PS) & PS_EXCM ? EXCM_LEVEL : 0);
    for (u32 level = HIGHEST_LEVEL; level > masked; level--) {
        if (lines & lines_of_level[level]) {
            enter_interrupt(core, level);
            return;
        }
    }
}

// There are two ways to hold core 1: one bit, or a code that is split over two RTC registers.
static bool core_1_is_stalled(void) {
    return BIT(REG(SYSTEM_CORE_1_CONTROL_0), 0) ||
           (BITS(REG(RTC_CNTL_SW_CPU_STALL), 20, 6) == 0x21 &&
            BITS(REG(RTC_CNTL_OPTIONS0), 0, 2) == 2);
}

void xtensa_run(int number) {
    struct core *core = &cores[number];
    if (!core->started || (number == 1 && core_1_is_stalled())) return;
    running = core;
    // A timer that is due within the quantum fires at its start, which saves a check a cycle.
    for (int timer = 0; timer < TIMERS; timer++)
        if (SR(CCOMPARE0 + timer) - SR(CCOUNT) - 1 < QUANTUM) SR(INTERRUPT) |= timer_lines[timer];
    int left = QUANTUM;
    for (; left && !fault[0]; left--) {
        u32 lines = raised_lines(core) & SR(INTENABLE);
        if (lines) take_most_urgent(core, lines);
        if (core->waiting) break;
        xtensa_step(core);
        SR(CCOUNT)++;
    }
    SR(CCOUNT) += left; // the counter runs while the core waits
}
