// The C3's core: RV32IMC in machine mode, with its interrupt controller.
// It takes no exceptions, since the firmware would only panic: the chip stops instead.
#include "riscv.h"

#include "bus.h"

// Control and status registers. MPCCR counts cycles, and PCCR is its name in user mode.
enum { MSTATUS = 0x300, MTVEC = 0x305, MEPC = 0x341, MCAUSE = 0x342, MPCCR = 0x7E2, PCCR = 0x802 };

// Fields of MSTATUS.
enum { MIE = 1 << 3, MPIE = 1 << 7, MPP_MACHINE = 3 << 11 };

enum { CPU_INT_ENABLE = 0x600C2104, CPU_INT_PRI_0 = 0x600C2114, CPU_INT_THRESH = 0x600C2194 };

enum { WFI = 0x105, MRET = 0x302 };

static struct {
    u32 pc, x[32], csr[4096];
    bool waiting; // for an interrupt
} core;

void riscv_reset(void) {
    core.pc = ROM_START;
}

u32 riscv_pc(void) {
    return core.pc;
}

static u32 calculate(u32 funct3, bool signed_shift, u32 a, u32 b) {
    switch (funct3) {
    case ADD: return a + b;
    case SLL: return a << (b & 31);
    case SLT: return (s32)a < (s32)b;
    case SLTU: return a < b;
    case XOR: return a ^ b;
    case SRL: return signed_shift ? (u32)((s32)a >> (b & 31)) : a >> (b & 31);
    case OR: return a | b;
    default: return a & b;
    }
}

static u32 multiply_or_divide(u32 funct3, u32 a, u32 b) {
    s64 signed_a = (s32)a, signed_b = (s32)b; // wide, or the host would trap on INT_MIN / -1
    switch (funct3) {
    case 0: return a * b;                        // MUL
    case 1: return (signed_a * signed_b) >> 32;  // MULH
    case 2: return (signed_a * b) >> 32;         // MULHSU
    case 3: return ((u64)a * b) >> 32;           // MULHU
    case 4: return b ? signed_a / signed_b : -1; // DIV
    case 5: return b ? a / b : ~0u;              // DIVU
    case 6: return b ? signed_a % signed_b : a;  // REM
    default: return b ? a % b : a;               // REMU
    }
}

static bool branch_is_taken(u32 funct3, u32 a, u32 b) {
    bool holds = funct3 < 2 ? a == b : funct3 < 6 ? (s32)a < (s32)b : a < b; // BEQ, BLT, BLTU
    return holds != (funct3 & 1);                                            // BNE, BGE, BGEU
}

static s32 branch_offset(u32 word) {
    return SIGN_EXTEND(BIT(word, 31) << 12 | BIT(word, 7) << 11 | BITS(word, 25, 6) << 5 |
                           BITS(word, 8, 4) << 1,
                       13);
}

static s32 jump_offset(u32 word) {
    return SIGN_EXTEND(
        BIT(word, 31) << 20 | (word & 0xFF000) | BIT(word, 20) << 11 | BITS(word, 21, 10) << 1, 21);
}

static u32 load_as(u32 funct3, u32 address) {
    switch (funct3) {
    case WORD: return load(address, 4);
    case BYTE_UNSIGNED: return load(address, 1);
    case HALF_UNSIGNED: return load(address, 2);
    case BYTE: return (int8_t)load(address, 1);
    default: return (int16_t)load(address, 2);
    }
}

static void store_as(u32 funct3, u32 address, u32 value) {
    switch (funct3) {
    case BYTE: store(address, value, 1); break;
    case HALF: store(address, value, 2); break;
    default: store(address, value, 4);
    }
}

// Gives the register's old value.
static u32 access_csr(u32 number, u32 funct3, u32 operand) {
    u32 *csr = &core.csr[number == PCCR ? MPCCR : number], old = *csr;
    switch (funct3 & 3) {
    case 1: *csr = operand; break;  // CSRRW
    case 2: *csr |= operand; break; // CSRRS
    default: *csr &= ~operand;      // CSRRC
    }
    return old;
}

static void enter_interrupt(u32 line) {
    u32 status = core.csr[MSTATUS];
    core.csr[MEPC] = core.pc;
    core.csr[MCAUSE] = 1u << 31 | line;
    core.csr[MSTATUS] = (status & ~(MIE | MPIE)) | (status & MIE ? MPIE : 0) | MPP_MACHINE;
    core.pc = (core.csr[MTVEC] & ~0xFF) + 4 * line;
}

// Gives the address to go back to.
static u32 leave_interrupt(void) {
    u32 status = core.csr[MSTATUS];
    core.csr[MSTATUS] = (status & ~MIE) | (status & MPIE ? MIE : 0) | MPIE;
    return core.csr[MEPC];
}

static void step(void) {
    u32 pc = core.pc, fetched = fetch(pc);
    bool is_compressed = (fetched & 3) != 3;
    u32 word = is_compressed ? riscv_expand(fetched & 0xFFFF) : fetched;
    u32 next = pc + (is_compressed ? 2 : 4);
    u32 funct3 = BITS(word, 12, 3), immediate = (s32)word >> 20;
    u32 *rd = &core.x[BITS(word, 7, 5)];
    u32 rs1 = core.x[BITS(word, 15, 5)], rs2 = core.x[BITS(word, 20, 5)];
    switch (word & 0x7F) {
    case LUI: *rd = word & ~0xFFF; break;
    case AUIPC: *rd = pc + (word & ~0xFFF); break;
    case JAL:
        *rd = next;
        next = pc + jump_offset(word);
        break;
    case JALR:
        *rd = next;
        next = (rs1 + immediate) & ~1;
        break;
    case BRANCH:
        if (branch_is_taken(funct3, rs1, rs2)) next = pc + branch_offset(word);
        break;
    case LOAD: *rd = load_as(funct3, rs1 + immediate); break;
    case STORE: store_as(funct3, rs1 + ((immediate & ~31) | BITS(word, 7, 5)), rs2); break;
    case OP_IMM: *rd = calculate(funct3, BIT(word, 30), rs1, immediate); break;
    case OP:
        if (word >> 25 == 1)
            *rd = multiply_or_divide(funct3, rs1, rs2);
        else if (funct3 == ADD && BIT(word, 30))
            *rd = rs1 - rs2;
        else
            *rd = calculate(funct3, BIT(word, 30), rs1, rs2);
        break;
    case FENCE: break;
    case SYSTEM:
        if (funct3)
            *rd = access_csr(word >> 20, funct3, funct3 & 4 ? BITS(word, 15, 5) : rs1);
        else if (immediate == WFI)
            core.waiting = true;
        else if (immediate == MRET)
            next = leave_interrupt();
        else
            stop("instruction %08x at %08x", fetched, pc);
        break;
    default: stop("instruction %08x at %08x", fetched, pc);
    }
    core.x[0] = 0;
    core.pc = next;
}

// Gives 0, which is no line, if none reaches the threshold.
static u32 most_urgent_line(void) {
    u32 best = 0, best_priority = 0;
    for (u32 lines = interrupt_lines[0] & REG(CPU_INT_ENABLE); lines; lines &= lines - 1) {
        u32 line = __builtin_ctz(lines), priority = REG(CPU_INT_PRI_0 + 4 * line);
        if (priority > best_priority && priority >= REG(CPU_INT_THRESH)) {
            best = line;
            best_priority = priority;
        }
    }
    return best;
}

void riscv_run(void) {
    int left = QUANTUM;
    for (; left && !fault[0]; left--) {
        u32 line = most_urgent_line();
        if (line) {
            core.waiting = false; // even if interrupts are off
            if (core.csr[MSTATUS] & MIE) enter_interrupt(line);
        }
        if (core.waiting) break;
        step();
        core.csr[MPCCR]++;
    }
    core.csr[MPCCR] += left; // the counter runs while the core waits
}
