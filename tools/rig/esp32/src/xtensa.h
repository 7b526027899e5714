// The state of an Xtensa LX7 core, and what its decoders share.
// Fields, registers and opcode groups have the names that the Xtensa ISA manual gives them.
#pragma once

#include "soc.h"

// Special registers.
enum {
    LBEG = 0,
    LEND = 1,
    LCOUNT = 2,
    SAR = 3,
    BR = 4,
    SCOMPARE1 = 12,
    WINDOWBASE = 72,
    WINDOWSTART = 73,
    EPC1 = 177,
    DEPC = 192,
    EPS1 = 193, // there is none, but EPS2 and the rest count from it
    CPENABLE = 224,
    INTERRUPT = 226,
    INTCLEAR = 227,
    INTENABLE = 228,
    PS = 230,
    VECBASE = 231,
    EXCCAUSE = 232,
    CCOUNT = 234,
    PRID = 235,
    CCOMPARE0 = 240,
};

// Fields of PS.
enum {
    PS_INTLEVEL = 15,
    PS_EXCM = 1 << 4,
    PS_UM = 1 << 5,
    PS_OWB = 15 << 8,
    PS_CALLINC = 3 << 16,
    PS_WOE = 1 << 18,
};

enum cause {
    SYSCALL = 1,
    LEVEL_1_INTERRUPT = 4,
    ALLOCA = 5,
    DIVIDE_BY_ZERO = 6,
    FPU_DISABLED = 32
};

struct core {
    u32 pc;
    u32 ar[64];  // address registers, of which the window shows 16
    u32 sr[256]; // special registers
    u32 ur[256]; // user registers
    union {
        float value;
        u32 bits;
    } fr[16];
    int number;
    bool started;
    bool waiting; // for an interrupt
};

struct instruction {
    u32 word, pc, next;
    u32 t, s, r, op1, op2, imm8;
    u32 as, at; // the values of the registers that s and t name
    u32 reach;  // the first register of the window that a caller's frame still holds
};

enum outcome {
    DONE,            // the next instruction follows
    JUMPED,          // pc is set
    WINDOW_OVERFLOW, // nothing has changed; it runs again once the firmware has saved a frame
    ILLEGAL,
};

// The macros rely on the names `core` and `in`, which every decoder gives its arguments.
#define SR(name) core->sr[name]
#define AR(n) core->ar[(SR(WINDOWBASE) * 4 + (n)) & 63]

// Names the address registers that the instruction uses, before it has any effect.
#define USES(...)                                                                                  \
    do {                                                                                           \
        if (HIGHEST_OF(__VA_ARGS__, 0, 0, 0) >= in->reach) return WINDOW_OVERFLOW;                 \
    } while (0)
#define HIGHEST_OF(a, b, c, ...) larger(a, larger(b, c))

static inline u32 larger(u32 a, u32 b) {
    return a > b ? a : b;
}

// Nearly every instruction ends in one of these three.

static inline enum outcome set(struct core *core, u32 n, u32 value) {
    AR(n) = value;
    return DONE;
}

static inline enum outcome set_boolean(struct core *core, u32 n, bool value) {
    SR(BR) = (SR(BR) & ~(1u << n)) | (u32)value << n;
    return DONE;
}

static inline enum outcome jump(struct core *core, u32 address) {
    core->pc = address;
    return JUMPED;
}

// WINDOWSTART has a bit for the base of each live frame. This turns it so that bit 0 is the
// position `offset` above the current frame's.
static inline u32 frames_from(const struct core *core, u32 offset) {
    return (SR(WINDOWSTART) | SR(WINDOWSTART) << 16) >> (SR(WINDOWBASE) + offset);
}

// How many groups of four registers are free above the frame's own first four: 0 to 3.
static inline u32 free_groups(const struct core *core) {
    return __builtin_ctz(frames_from(core, 1) | 8);
}

// xtensa.c
enum outcome xtensa_exception(struct core *core, enum cause cause);
enum outcome xtensa_window_return(struct core *core);
void xtensa_window_overflow(struct core *core);
u32 xtensa_read_special(struct core *core, u32 number);
void xtensa_write_special(struct core *core, u32 number, u32 value);

// xtensa_integer.c
void xtensa_step(struct core *core);

// xtensa_float.c. It takes a copy, so that the caller's can stay in the host's registers.
enum outcome xtensa_float(struct core *core, struct instruction in);
