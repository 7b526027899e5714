// The interrupt matrix, which connects each source to the line that the firmware picks on a core.
#include "soc.h"

enum {
    CORE0_MAP = 0x600C2000, // a register for each source, which holds its line
    CORE1_MAP = 0x600C2800,
    S3_STATUS = 0x18C, // after each core's map
    C3_STATUS = 0x600C20F8,
    C3_LINE_STATUS = 0x600C2110,
    S3_SOURCES = 99,
    S3_INTERNAL_LINES = 0x200188C0, // the core's own; a source is sent to one to turn it off
    C3_UNUSED_LINE = 1,             // line 0, likewise
};

u32 interrupt_lines[2];
static u32 raised_sources[4];

void interrupts_reset(void) {
    if (!is_s3) return;
    for (int source = 0; source < S3_SOURCES; source++)
        REG(CORE0_MAP + 4 * source) = REG(CORE1_MAP + 4 * source) = 16; // an internal line
}

// Raises the source `first + n` for each bit n of `which`.
static void raise_sources(int first, u32 which) {
    for (int source = first; which; source++, which >>= 1) {
        if (!(which & 1)) continue;
        raised_sources[source / 32] |= 1u << (source % 32);
        interrupt_lines[0] |= 1u << (REG(CORE0_MAP + 4 * source) & 31);
        interrupt_lines[1] |= 1u << (REG(CORE1_MAP + 4 * source) & 31);
    }
}

// FreeRTOS switches tasks, and calls on the other core, through these four.
static u32 software_interrupts(void) {
    u32 first = is_s3 ? 0x600C0030 : 0x600C0028, which = 0; // SYSTEM_CPU_INTR_FROM_CPU_0
    for (int n = 0; n < 4; n++)
        which |= (REG(first + 4 * n) & 1) << n;
    return which;
}

// Every source is a level, so the lines can be worked out afresh after any change.
void interrupts_route(void) {
    memset(raised_sources, 0, sizeof raised_sources);
    memset(interrupt_lines, 0, sizeof interrupt_lines);
    raise_sources(is_s3 ? 27 : 21, uart_interrupts());
    raise_sources(is_s3 ? 57 : 37, systimer_interrupts());
    raise_sources(is_s3 ? 79 : 50, software_interrupts());
    for (int core = 0; core < 2; core++)
        interrupt_lines[core] &= is_s3 ? ~S3_INTERNAL_LINES : ~C3_UNUSED_LINE;
}

u32 interrupts_read(u32 address) {
    if (is_s3) {
        u32 word = ((address - CORE0_MAP) % (CORE1_MAP - CORE0_MAP) - S3_STATUS) / 4;
        if (word < 4) return raised_sources[word];
    } else {
        u32 word = (address - C3_STATUS) / 4;
        if (word < 2) return raised_sources[word];
        if (address == C3_LINE_STATUS) return interrupt_lines[0];
    }
    return REG(address);
}
