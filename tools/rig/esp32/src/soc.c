// Just enough of an ESP32-S3 or ESP32-C3 to boot stock firmware from its mask ROM.
// This file starts the chip and keeps its time.
#include "soc.h"

#include "bus.h"

#include <stdarg.h>
#include <stdio.h>

bool is_s3;
u64 cycles;
char fault[200];

// Only the first fault is kept, since any others follow from it.
void stop(const char *format, ...) {
    if (fault[0]) return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault, sizeof fault, format, arguments);
    va_end(arguments);
}

u32 current_pc(void) {
    return is_s3 ? xtensa_pc() : riscv_pc();
}

EXPORT void soc_start(bool s3, const u8 *rom, const u8 *data_rom, const u8 *contents, u32 size) {
    is_s3 = s3;
    flash_size = size;
    memcpy(flash, contents, size);
    bus_reset(rom, data_rom);
    interrupts_reset();
    uart_reset();
    systimer_reset();
    if (is_s3) {
        REG(SYSTEM_CORE_1_CONTROL_0) = 1 << 2; // core 1 is in reset until the firmware wants it
        xtensa_reset(0);
    } else {
        riscv_reset();
    }
}

EXPORT void soc_run(u64 count) {
    for (u64 end = cycles + count; cycles < end && !fault[0]; cycles += QUANTUM) {
        bool alarm = systimer_tick(), received = uart_tick();
        if (alarm || received) interrupts_route();
        if (is_s3) {
            xtensa_run(0);
            xtensa_run(1);
        } else {
            riscv_run();
        }
    }
}

EXPORT u64 soc_cycles(void) {
    return cycles;
}
