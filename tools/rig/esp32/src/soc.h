// What the parts of the chip share. Registers have the names that ESP-IDF gives them.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef uint8_t u8;
typedef uint32_t u32;
typedef int32_t s32;
typedef uint64_t u64;
typedef int64_t s64;

// Marks what ../soc.py uses. The rest is hidden, so that two boards in a process share nothing.
#define EXPORT __attribute__((visibility("default")))

#define BIT(value, n) (((value) >> (n)) & 1)
#define BITS(value, lowest, width) (((value) >> (lowest)) & ((1u << (width)) - 1))
#define SIGN_EXTEND(value, width) ((s32)((u32)(value) << (32 - (width))) >> (32 - (width)))

enum {
    CPU_HZ = 160000000, // an instruction takes one cycle
    QUANTUM = 100,      // cycles that a core runs before the other core and the peripherals do
    ROM_START = 0x40000000,
    IO_START = 0x60000000,
    IO_SIZE = 1 << 20,
    MAX_FLASH_SIZE = 16 << 20,
    SLACK = 4, // after each memory, for an unaligned access to its last bytes
};

// soc.c
extern bool is_s3; // or else a C3
extern u64 cycles;
EXPORT extern char fault[200]; // why the chip has stopped; empty while it runs
void stop(const char *format, ...) __attribute__((cold, format(printf, 1, 2)));
u32 current_pc(void);

// registers.c
extern u32 registers[IO_SIZE / 4];
#define REG(address) registers[((address) - IO_START) / 4] // the stored value, with no side effect
u32 register_read(u32 address);
void register_write(u32 address, u32 value);

// In each peripheral, `_read` gives what a read returns, and `_written` follows the store of a
// new value in REG. `_tick` says whether an interrupt may have changed.

// interrupts.c
extern u32 interrupt_lines[2]; // for each core, a bit for each line that is raised
void interrupts_reset(void);
void interrupts_route(void);
u32 interrupts_read(u32 address);

// uart.c
void uart_reset(void);
int uart_at(u32 address); // which UART has this register, or -1
u32 uart_read(int number, u32 address);
void uart_written(int number, u32 address);
bool uart_tick(void);
u32 uart_interrupts(void); // a bit for each UART

// systimer.c
void systimer_reset(void);
u32 systimer_read(u32 address);
void systimer_written(u32 address, u32 previous);
bool systimer_tick(void);
u32 systimer_interrupts(void); // a bit for each alarm

// flash.c
extern u8 flash[MAX_FLASH_SIZE + SLACK];
extern u32 flash_size;
void flash_command(u32 controller);

// sha256.c
void sha256_block(bool is_first);

// xtensa.c
enum { RTC_CNTL_OPTIONS0 = 0x60008000, SYSTEM_CORE_1_CONTROL_0 = 0x600C0000 };
void xtensa_reset(int number);
void xtensa_run(int number);
u32 xtensa_pc(void);

// riscv.c
void riscv_reset(void);
void riscv_run(void);
u32 riscv_pc(void);
