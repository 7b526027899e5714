// Hands each register access to its peripheral, and stands in for those that are not modelled.
// The firmware polls many of them as it boots, so they say that their work is done.
// A register that no file names only keeps its value.
#include "bus.h"

enum {
    SPI1_CMD = 0x60002000,
    SPI0_CMD = 0x60003000,
    GPIO_STRAP = 0x60004038,
    RTC_CNTL_TIME_LOW0 = 0x60008010,
    RTC_CNTL_TIME_HIGH0 = 0x60008014,
    RTC_CNTL_RESET_STATE = 0x60008038,
    I2C_MST_ANA_CONF0 = 0x6000E040,
    TIMG_RTCCALICFG = 0x6001F068,
    TIMG_RTCCALICFG1 = 0x6001F06C,
    SYSTIMER_PAGE = 0x60023000,
    C3_RANDOM = 0x600260B0,
    S3_RANDOM = 0x6003507C,
    SHA_START = 0x6003B010,
    SHA_CONTINUE = 0x6003B014,
    INTERRUPT_PAGE = 0x600C2000,
    CACHE_LOCK_CTRL = 0x600C401C,
};

enum { SLOW_CLOCK_HZ = 136000, CRYSTAL_HZ = 40000000 };

u32 registers[IO_SIZE / 4];

static u32 page_of(u32 address) {
    return address & ~(PAGE_BYTES - 1);
}

// The same numbers on every run, so that counts repeat.
static u32 next_random(void) {
    static u32 state = 1;
    return state = state * 1664525 + 1013904223;
}

// How many cycles of the crystal pass in the chosen number of cycles of the chosen slow clock.
static u32 slow_clock_calibration(void) {
    static const double clock_hz[] = {SLOW_CLOCK_HZ, 68359, 32768, SLOW_CLOCK_HZ};
    u32 config = REG(TIMG_RTCCALICFG);
    return BITS(config, 16, 15) * (double)CRYSTAL_HZ / clock_hz[BITS(config, 13, 2)];
}

// Bit 2, "done", follows bit 0, "freeze".
static u32 cache_freeze_status(u32 stored) {
    return (stored & 3) | (stored & 1) << 2;
}

static u32 s3_stand_in(u32 address) {
    u32 stored = REG(address);
    switch (address) {
    case 0x600071D0: return 1; // eFuse controller: idle
    case 0x600071D4: return 0; // eFuse command: done
    case 0x6000880C:
    case 0x60008830: return stored | 1 << 16; // ADC 1 and 2: done
    case 0x60038004: return 2;                // USB serial: room to send
    case 0x60080010: return 1u << 31;         // USB OTG: idle
    case 0x60080040: return 0x4F54400A;       // USB OTG: the core's ID
    case 0x600C4028: return 8;                // data cache sync: done
    case 0x600C4034:
    case 0x600C4040:
    case 0x600C4088:
    case 0x600C4094: return 2; // other cache operations: done
    case 0x600C404C:
    case 0x600C40A0: return stored | 8; // cache autoload: done
    case 0x600C407C: return 4;          // instruction cache lock: done
    case 0x600C4130: return 0x1001;     // both caches: idle
    case 0x600C4150:
    case 0x600C4154: return cache_freeze_status(stored);
    default: return stored;
    }
}

static u32 c3_stand_in(u32 address) {
    u32 stored = REG(address);
    switch (address) {
    case 0x60008850: return 3 << 18;  // eFuse: revision 0.3
    case 0x600089D0: return 1;        // eFuse controller: idle
    case 0x600089D4: return 0;        // eFuse command: done
    case 0x60040044: return 3u << 30; // ADC 1 and 2: done
    case 0x60043004: return 2;        // USB serial: room to send
    case 0x600C4028:
    case 0x600C4034: return 2;          // cache sync and preload: done
    case 0x600C4040: return stored | 8; // cache autoload: done
    case 0x600C40B0: return 1;          // cache: idle
    case 0x600C40CC: return cache_freeze_status(stored);
    default: return stored;
    }
}

u32 register_read(u32 address) {
    int uart = uart_at(address);
    if (uart >= 0) return uart_read(uart, address);
    if (page_of(address) == SYSTIMER_PAGE) return systimer_read(address);
    if (page_of(address) == INTERRUPT_PAGE) return interrupts_read(address);
    switch (address) {
    case SPI1_CMD:
    case SPI0_CMD: return 0;                // done
    case GPIO_STRAP: return is_s3 ? 8 : 12; // boot from flash
    case RTC_CNTL_RESET_STATE: return 0x41; // power-on reset
    case RTC_CNTL_TIME_LOW0: return cycles / (CPU_HZ / SLOW_CLOCK_HZ);
    case RTC_CNTL_TIME_HIGH0: return 0;
    case I2C_MST_ANA_CONF0: return REG(address) | 1 << 24; // PLL: calibrated
    case TIMG_RTCCALICFG: return REG(address) | 1 << 15;   // slow clock: measured
    case TIMG_RTCCALICFG1: return slow_clock_calibration() << 7;
    case S3_RANDOM:
    case C3_RANDOM: return next_random();
    case CACHE_LOCK_CTRL: return 4; // done
    default: return is_s3 ? s3_stand_in(address) : c3_stand_in(address);
    }
}

void register_write(u32 address, u32 value) {
    u32 previous = REG(address);
    REG(address) = value;
    int uart = uart_at(address);
    if (uart >= 0) uart_written(uart, address);
    if (page_of(address) == SYSTIMER_PAGE) systimer_written(address, previous);
    if (address - MMU_TABLE < 4 * MMU_ENTRIES) mmu_written(address);
    switch (address) {
    case SPI1_CMD:
    case SPI0_CMD: flash_command(address); break;
    case SHA_START:
    case SHA_CONTINUE: sha256_block(address == SHA_START); break;
    case RTC_CNTL_OPTIONS0:
        // Of the system, or of core 0. A panic ends so, and a reboot would hide it.
        if (BIT(value, 31) || BIT(value, 5)) stop("reset asked for at %08x", current_pc());
        break;
    case SYSTEM_CORE_1_CONTROL_0:
        if (is_s3 && BIT(previous & ~value, 2)) xtensa_reset(1); // let out of reset
        break;
    }
    interrupts_route();
}
