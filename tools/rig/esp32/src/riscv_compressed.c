// Turns each 16-bit instruction into its 32-bit equal, so that the core needs only one decoder.
#include "riscv.h"

enum { ZERO, RA, SP };
enum { BIT_30 = 1 << 10 }; // of an instruction, as part of its immediate

// Also builds an R-type instruction, whose rs2 and funct7 lie where the immediate does.
static u32 i_type(u32 opcode, u32 funct3, u32 rd, u32 rs1, u32 immediate) {
    return immediate << 20 | rs1 << 15 | funct3 << 12 | rd << 7 | opcode;
}

static u32 store_word(u32 rs1, u32 rs2, u32 offset) {
    return i_type(STORE, WORD, offset & 31, rs1, (offset & ~31) | rs2);
}

static u32 jump(u32 rd, u32 half) {
    u32 offset = SIGN_EXTEND(BIT(half, 12) << 11 | BIT(half, 8) << 10 | BITS(half, 9, 2) << 8 |
                                 BIT(half, 6) << 7 | BIT(half, 7) << 6 | BIT(half, 2) << 5 |
                                 BIT(half, 11) << 4 | BITS(half, 3, 3) << 1,
                             12);
    return (offset & 0x800FF000) | BITS(offset, 1, 10) << 21 | BIT(offset, 11) << 20 | rd << 7 |
           JAL;
}

static u32 branch_on_zero(u32 funct3, u32 rs1, u32 half) {
    u32 offset = SIGN_EXTEND(BIT(half, 12) << 8 | BITS(half, 5, 2) << 6 | BIT(half, 2) << 5 |
                                 BITS(half, 10, 2) << 3 | BITS(half, 3, 2) << 1,
                             9);
    return (offset & 0x80000000) | BITS(offset, 5, 6) << 25 | rs1 << 15 | funct3 << 12 |
           BITS(offset, 1, 4) << 8 | BIT(offset, 11) << 7 | BRANCH;
}

static u32 arithmetic(u32 half, u32 rd, u32 rs2, u32 immediate) {
    switch (BITS(half, 10, 2)) {
    case 0: return i_type(OP_IMM, SRL, rd, rd, immediate & 31);            // C.SRLI
    case 1: return i_type(OP_IMM, SRL, rd, rd, BIT_30 | (immediate & 31)); // C.SRAI
    case 2: return i_type(OP_IMM, AND, rd, rd, immediate);                 // C.ANDI
    }
    if (BIT(half, 12)) return 0;
    switch (BITS(half, 5, 2)) {
    case 0: return i_type(OP, ADD, rd, rd, BIT_30 | rs2); // C.SUB
    case 1: return i_type(OP, XOR, rd, rd, rs2);
    case 2: return i_type(OP, OR, rd, rd, rs2);
    default: return i_type(OP, AND, rd, rd, rs2);
    }
}

#define CODE(quadrant, funct3) ((quadrant) << 3 | (funct3))

u32 riscv_expand(u32 half) {
    u32 rd = BITS(half, 7, 5), rs2 = BITS(half, 2, 5);
    u32 high = 8 + BITS(half, 7, 3), low = 8 + BITS(half, 2, 3); // three bits name x8 to x15
    u32 immediate = SIGN_EXTEND(BIT(half, 12) << 5 | rs2, 6);
    u32 offset = BIT(half, 5) << 6 | BITS(half, 10, 3) << 3 | BIT(half, 6) << 2;
    switch (CODE(half & 3, half >> 13)) {
    case CODE(0, 0): // C.ADDI4SPN
        offset =
            BITS(half, 7, 4) << 6 | BITS(half, 11, 2) << 4 | BIT(half, 5) << 3 | BIT(half, 6) << 2;
        return half ? i_type(OP_IMM, ADD, low, SP, offset) : 0;
    case CODE(0, 2): return i_type(LOAD, WORD, low, high, offset);    // C.LW
    case CODE(0, 6): return store_word(high, low, offset);            // C.SW
    case CODE(1, 0): return i_type(OP_IMM, ADD, rd, rd, immediate);   // C.ADDI
    case CODE(1, 1): return jump(RA, half);                           // C.JAL
    case CODE(1, 2): return i_type(OP_IMM, ADD, rd, ZERO, immediate); // C.LI
    case CODE(1, 3):                                                  // C.LUI, C.ADDI16SP
        if (rd != SP) return immediate << 12 | rd << 7 | LUI;
        offset = BIT(half, 12) << 9 | BITS(half, 3, 2) << 7 | BIT(half, 5) << 6 |
                 BIT(half, 2) << 5 | BIT(half, 6) << 4;
        return i_type(OP_IMM, ADD, SP, SP, SIGN_EXTEND(offset, 10));
    case CODE(1, 4): return arithmetic(half, high, low, immediate);
    case CODE(1, 5): return jump(ZERO, half);                 // C.J
    case CODE(1, 6): return branch_on_zero(0, high, half);    // C.BEQZ
    case CODE(1, 7): return branch_on_zero(1, high, half);    // C.BNEZ
    case CODE(2, 0): return i_type(OP_IMM, SLL, rd, rd, rs2); // C.SLLI
    case CODE(2, 2):                                          // C.LWSP
        offset = BITS(half, 2, 2) << 6 | BIT(half, 12) << 5 | BITS(half, 4, 3) << 2;
        return i_type(LOAD, WORD, rd, SP, offset);
    case CODE(2, 4): // C.ADD, C.MV, C.JALR, C.JR
        if (rs2) return i_type(OP, ADD, rd, BIT(half, 12) ? rd : ZERO, rs2);
        return rd ? i_type(JALR, 0, BIT(half, 12) ? RA : ZERO, rd, 0) : 0;
    case CODE(2, 6): // C.SWSP
        return store_word(SP, rs2, BITS(half, 7, 2) << 6 | BITS(half, 9, 4) << 2);
    default: return 0;
    }
}
