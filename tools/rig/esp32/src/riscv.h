// The RISC-V encodings that the core and the expander of compressed instructions share.
#pragma once

#include "soc.h"

// Opcodes.
enum {
    LOAD = 0x03,
    FENCE = 0x0F,
    OP_IMM = 0x13,
    AUIPC = 0x17,
    STORE = 0x23,
    OP = 0x33,
    LUI = 0x37,
    BRANCH = 0x63,
    JALR = 0x67,
    JAL = 0x6F,
    SYSTEM = 0x73,
};

// The funct3 field of OP and OP_IMM. Bit 30 of the instruction makes ADD a SUB, and SRL an SRA.
enum { ADD, SLL, SLT, SLTU, XOR, SRL, OR, AND };

// The funct3 field of LOAD and STORE.
enum { BYTE, HALF, WORD, BYTE_UNSIGNED = 4, HALF_UNSIGNED };

// The 32-bit instruction that does the same, or 0, which is illegal, if there is none.
u32 riscv_expand(u32 half);
