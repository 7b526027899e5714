// Decodes and runs one Xtensa instruction. Each function is one of the manual's opcode tables.
// There are no MAC16, vector or debug instructions.
#include "bus.h"
#include "xtensa.h"

static enum outcome branch_if(struct core *core, const struct instruction *in, bool taken,
                              s32 offset) {
    return taken ? jump(core, in->pc + 4 + offset) : DONE;
}

// `turn` is the number of groups of four registers by which the callee's ENTRY turns the window.
static enum outcome call(struct core *core, const struct instruction *in, u32 turn, u32 address) {
    USES(4 * turn);
    if (turn) {
        SR(PS) = (SR(PS) & ~PS_CALLINC) | turn << 16;
        AR(4 * turn) = turn << 30 | (in->next & 0x3FFFFFFF);
    } else {
        AR(0) = in->next;
    }
    return jump(core, address);
}

static enum outcome entry(struct core *core, const struct instruction *in) {
    u32 turn = BITS(SR(PS), 16, 2);
    USES(4 * turn);
    SR(WINDOWBASE) = (SR(WINDOWBASE) + turn) & 15;
    SR(WINDOWSTART) |= 1 << SR(WINDOWBASE);
    return set(core, in->s, in->as - 8 * BITS(in->word, 12, 12));
}

// SNM0
static enum outcome indirect_jump(struct core *core, const struct instruction *in) {
    if (in->t < 8) return ILLEGAL;
    if (in->t == 8) return jump(core, AR(0));          // RET
    if (in->t == 9) return xtensa_window_return(core); // RETW
    USES(in->s);
    if (in->t == 10) return jump(core, in->as); // JX
    return call(core, in, in->t & 3, in->as);   // CALLX0 to CALLX12
}

// RFEI
static enum outcome return_from_exception(struct core *core, const struct instruction *in) {
    enum { RFDE = 2, RFWO = 4, RFWU = 5 };
    if (in->t == 1) { // RFI
        SR(PS) = SR(EPS1 + in->s - 1);
        return jump(core, SR(EPC1 + in->s - 1));
    }
    if (in->s == RFDE) return jump(core, SR(DEPC));
    SR(PS) &= ~PS_EXCM;
    if (in->s == RFWO) SR(WINDOWSTART) &= ~(1 << SR(WINDOWBASE));
    if (in->s == RFWU) SR(WINDOWSTART) |= 1 << SR(WINDOWBASE);
    if (in->s >= RFWO) SR(WINDOWBASE) = BITS(SR(PS), 8, 4);
    return jump(core, SR(EPC1));
}

// ST0
static enum outcome control(struct core *core, const struct instruction *in) {
    switch (in->r) {
    case 0: return indirect_jump(core, in);
    case 1: // MOVSP, which needs the caller's frame to be in the registers
        USES(in->s, in->t);
        if (!(frames_from(core, 13) & 7)) return xtensa_exception(core, ALLOCA);
        return set(core, in->t, in->as);
    case 2: return DONE; // NOP, and barriers such as MEMW
    case 3: return return_from_exception(core, in);
    case 5: return xtensa_exception(core, SYSCALL);
    case 6: // RSIL
        USES(in->t);
        AR(in->t) = SR(PS);
        SR(PS) = (SR(PS) & ~PS_INTLEVEL) | in->s;
        return DONE;
    case 7: // WAITI
        SR(PS) = (SR(PS) & ~PS_INTLEVEL) | in->s;
        core->waiting = true;
        return DONE;
    default: return ILLEGAL;
    }
}

// ST1
static enum outcome shift_amount(struct core *core, const struct instruction *in) {
    u32 as = in->as;
    if (in->r < 4) USES(in->s);
    if ((in->r & 6) == 6) USES(in->s, in->t);
    switch (in->r) {
    case 0: SR(SAR) = as & 31; return DONE;                              // SSR
    case 1: SR(SAR) = 32 - (as & 31); return DONE;                       // SSL
    case 2: SR(SAR) = (as & 3) * 8; return DONE;                         // SSA8L
    case 3: SR(SAR) = 32 - (as & 3) * 8; return DONE;                    // SSA8B
    case 4: SR(SAR) = (in->t & 1) << 4 | in->s; return DONE;             // SSAI
    case 6: return set(core, in->t, 0);                                  // RER
    case 7: return DONE;                                                 // WER
    case 8: SR(WINDOWBASE) = (SR(WINDOWBASE) + in->t) & 15; return DONE; // ROTW
    case 14: return set(core, in->t, __builtin_clrsb(as));               // NSA
    case 15: return set(core, in->t, as ? __builtin_clz(as) : 32);       // NSAU
    default: return ILLEGAL;
    }
}

// RST0
static enum outcome arithmetic(struct core *core, const struct instruction *in) {
    u32 r = in->r, as = in->as, at = in->at;
    switch (in->op2) {
    case 0: return control(core, in);
    case 4: return shift_amount(core, in);
    case 5: return DONE; // region protection
    case 6:              // NEG, ABS
        USES(r, in->t);
        return set(core, r, in->s && (s32)at >= 0 ? at : -at);
    case 7: return ILLEGAL;
    }
    USES(r, in->s, in->t);
    switch (in->op2) {
    case 1: return set(core, r, as & at);                           // AND
    case 2: return set(core, r, as | at);                           // OR
    case 3: return set(core, r, as ^ at);                           // XOR
    case 8 ... 11: return set(core, r, (as << (in->op2 & 3)) + at); // ADD, ADDX2 to ADDX8
    default: return set(core, r, (as << (in->op2 & 3)) - at);       // SUB, SUBX2 to SUBX8
    }
}

// RST1
static enum outcome shift(struct core *core, const struct instruction *in) {
    u32 r = in->r, s = in->s, t = in->t, as = in->as, at = in->at;
    u32 fifth_bit = (in->op2 & 1) << 4; // of a constant amount
    switch (in->op2) {
    case 0 ... 1: // SLLI
        USES(r, s);
        return set(core, r, (u64)as << (32 - (fifth_bit | t)));
    case 2 ... 3: // SRAI
        USES(r, t);
        return set(core, r, (s32)at >> (fifth_bit | s));
    case 4: // SRLI
        USES(r, t);
        return set(core, r, at >> s);
    case 6: { // XSR
        USES(t);
        u32 old = SR(r << 4 | s);
        SR(r << 4 | s) = at;
        return set(core, t, old);
    }
    case 8: // SRC
        USES(r, s, t);
        return set(core, r, ((u64)as << 32 | at) >> SR(SAR));
    case 9: // SRL
        USES(r, t);
        return set(core, r, (u64)at >> SR(SAR));
    case 10: // SLL
        USES(r, s);
        return set(core, r, ((u64)as << 32) >> SR(SAR));
    case 11: // SRA
        USES(r, t);
        return set(core, r, (s64)(s32)at >> SR(SAR));
    case 12: // MUL16U
        USES(r, s, t);
        return set(core, r, (as & 0xFFFF) * (at & 0xFFFF));
    case 13: // MUL16S
        USES(r, s, t);
        return set(core, r, (int16_t)as * (int16_t)at);
    default: return ILLEGAL;
    }
}

// RST2, below 6
static enum outcome boolean_logic(struct core *core, const struct instruction *in) {
    bool bs = BIT(SR(BR), in->s), bt = BIT(SR(BR), in->t);
    switch (in->op2) {
    case 0: return set_boolean(core, in->r, bs && bt);  // ANDB
    case 1: return set_boolean(core, in->r, bs && !bt); // ANDBC
    case 2: return set_boolean(core, in->r, bs || bt);  // ORB
    case 3: return set_boolean(core, in->r, bs || !bt); // ORBC
    case 4: return set_boolean(core, in->r, bs != bt);  // XORB
    default: return ILLEGAL;
    }
}

// RST2, from 6
static enum outcome multiply_or_divide(struct core *core, const struct instruction *in) {
    u32 r = in->r, as = in->as, at = in->at;
    s64 signed_as = (s32)as, signed_at = (s32)at; // wide, or the host would trap on INT_MIN / -1
    USES(r, in->s, in->t);
    if (in->op2 >= 12 && !at) return xtensa_exception(core, DIVIDE_BY_ZERO);
    switch (in->op2) {
    case 6: return set(core, r, as < at);                        // SALTU
    case 7: return set(core, r, signed_as < signed_at);          // SALT
    case 8: return set(core, r, as * at);                        // MULL
    case 10: return set(core, r, ((u64)as * at) >> 32);          // MULUH
    case 11: return set(core, r, (signed_as * signed_at) >> 32); // MULSH
    case 12: return set(core, r, as / at);                       // QUOU
    case 13: return set(core, r, signed_as / signed_at);         // QUOS
    case 14: return set(core, r, as % at);                       // REMU
    case 15: return set(core, r, signed_as % signed_at);         // REMS
    default: return ILLEGAL;
    }
}

static s32 clamp(s32 value, u32 bits) {
    s32 limit = 1 << bits;
    return value >= limit ? limit - 1 : value < -limit ? -limit : value;
}

static enum outcome move_if(struct core *core, const struct instruction *in, bool condition) {
    return condition ? set(core, in->r, in->as) : DONE;
}

// RST3
static enum outcome move(struct core *core, const struct instruction *in) {
    u32 r = in->r, s = in->s, t = in->t, as = in->as, at = in->at, op2 = in->op2;
    if (op2 >= 2 && op2 < 14) USES(r, s);
    if (op2 < 2 || (op2 >= 4 && op2 < 12) || op2 == 15) USES(t);
    switch (op2) {
    case 0: return set(core, t, xtensa_read_special(core, r << 4 | s)); // RSR
    case 1: xtensa_write_special(core, r << 4 | s, at); return DONE;    // WSR
    case 2: return set(core, r, SIGN_EXTEND(as, t + 8));                // SEXT
    case 3: return set(core, r, clamp(as, t + 7));                      // CLAMPS
    case 4: return set(core, r, (s32)as < (s32)at ? as : at);           // MIN
    case 5: return set(core, r, (s32)as > (s32)at ? as : at);           // MAX
    case 6: return set(core, r, as < at ? as : at);                     // MINU
    case 7: return set(core, r, as > at ? as : at);                     // MAXU
    case 8: return move_if(core, in, at == 0);                          // MOVEQZ
    case 9: return move_if(core, in, at != 0);                          // MOVNEZ
    case 10: return move_if(core, in, (s32)at < 0);                     // MOVLTZ
    case 11: return move_if(core, in, (s32)at >= 0);                    // MOVGEZ
    case 12: return move_if(core, in, !BIT(SR(BR), t));                 // MOVF
    case 13: return move_if(core, in, BIT(SR(BR), t));                  // MOVT
    case 14:                                                            // RUR
        USES(r);
        return set(core, r, core->ur[s << 4 | t]);
    default: core->ur[r << 4 | s] = at; return DONE; // WUR
    }
}

// LSC4: L32E and S32E, with which the window handlers reach below a frame's stack pointer.
static enum outcome spill_or_fill(struct core *core, const struct instruction *in) {
    u32 address = in->as + 4 * in->r - 64;
    USES(in->s, in->t);
    if (!in->op2) return set(core, in->t, load(address, 4));
    store(address, in->at, 4);
    return DONE;
}

// QRST
static enum outcome register_operation(struct core *core, const struct instruction *in) {
    switch (in->op1) {
    case 0: return arithmetic(core, in);
    case 1: return shift(core, in);
    case 2: return in->op2 < 6 ? boolean_logic(core, in) : multiply_or_divide(core, in);
    case 3: return move(core, in);
    case 4 ... 5: // EXTUI
        USES(in->r, in->t);
        return set(core, in->r, BITS(in->at, (in->op1 & 1) << 4 | in->s, in->op2 + 1));
    case 9: return spill_or_fill(core, in);
    case 8:
    case 10:
    case 11: return xtensa_float(core, *in);
    default: return ILLEGAL;
    }
}

// LSAI
static enum outcome load_store_or_add(struct core *core, const struct instruction *in) {
    u32 t = in->t, as = in->as, at = in->at, imm8 = in->imm8;
    USES(t);
    if (in->r == 10) return set(core, t, SIGN_EXTEND(in->s << 8 | imm8, 12)); // MOVI
    USES(in->s);
    switch (in->r) {
    case 0: return set(core, t, load(as + imm8, 1));              // L8UI
    case 1: return set(core, t, load(as + 2 * imm8, 2));          // L16UI
    case 9: return set(core, t, (int16_t)load(as + 2 * imm8, 2)); // L16SI
    case 2:
    case 11: return set(core, t, load(as + 4 * imm8, 4)); // L32I, L32AI
    case 4: store(as + imm8, at, 1); return DONE;         // S8I
    case 5: store(as + 2 * imm8, at, 2); return DONE;     // S16I
    case 6:
    case 15: store(as + 4 * imm8, at, 4); return DONE;     // S32I, S32RI
    case 12: return set(core, t, as + (int8_t)imm8);       // ADDI
    case 13: return set(core, t, as + (int8_t)imm8 * 256); // ADDMI
    case 14: { // S32C1I, which is atomic because the cores take turns
        u32 old = load(as + 4 * imm8, 4);
        if (old == SR(SCOMPARE1)) store(as + 4 * imm8, at, 4);
        return set(core, t, old);
    }
    default: return ILLEGAL;
    }
}

// B1
static enum outcome loop_or_boolean_branch(struct core *core, const struct instruction *in) {
    enum { LOOPNEZ = 9, LOOPGTZ = 10 };
    if (in->r < 2)
        return branch_if(core, in, BIT(SR(BR), in->s) == in->r, (int8_t)in->imm8); // BF, BT
    USES(in->s);
    SR(LCOUNT) = in->as - 1;
    SR(LBEG) = in->next;
    SR(LEND) = in->pc + 4 + in->imm8;
    bool skipped = (in->r == LOOPNEZ && !in->as) || (in->r == LOOPGTZ && (s32)in->as <= 0);
    return branch_if(core, in, skipped, in->imm8);
}

// SI
static enum outcome branch_on_constant(struct core *core, const struct instruction *in) {
    static const s32 b4const[] = {-1, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 32, 64, 128, 256};
    static const u32 b4constu[] = {32768, 65536, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 32, 64, 128, 256};
    s32 as = in->as, offset8 = (int8_t)in->imm8, offset12 = SIGN_EXTEND(in->word >> 12, 12);
    if (!(in->t & 3)) return jump(core, in->pc + 4 + SIGN_EXTEND(in->word >> 6, 18)); // J
    if (in->t == 7) return loop_or_boolean_branch(core, in);
    USES(in->s);
    switch (in->t) {
    case 1: return branch_if(core, in, as == 0, offset12);                   // BEQZ
    case 5: return branch_if(core, in, as != 0, offset12);                   // BNEZ
    case 9: return branch_if(core, in, as < 0, offset12);                    // BLTZ
    case 13: return branch_if(core, in, as >= 0, offset12);                  // BGEZ
    case 2: return branch_if(core, in, as == b4const[in->r], offset8);       // BEQI
    case 6: return branch_if(core, in, as != b4const[in->r], offset8);       // BNEI
    case 10: return branch_if(core, in, as < b4const[in->r], offset8);       // BLTI
    case 14: return branch_if(core, in, as >= b4const[in->r], offset8);      // BGEI
    case 11: return branch_if(core, in, in->as < b4constu[in->r], offset8);  // BLTUI
    case 15: return branch_if(core, in, in->as >= b4constu[in->r], offset8); // BGEUI
    default: return entry(core, in);
    }
}

// B. The top bit of r asks for the opposite: BANY, BNE, BGE and so on.
static enum outcome branch_on_registers(struct core *core, const struct instruction *in) {
    u32 as = in->as, at = in->at, test = in->r & 7;
    bool holds;
    USES(in->s);
    if (test < 6) USES(in->t);
    switch (test) {
    case 0: holds = !(as & at); break;                  // BNONE
    case 1: holds = as == at; break;                    // BEQ
    case 2: holds = (s32)as < (s32)at; break;           // BLT
    case 3: holds = as < at; break;                     // BLTU
    case 4: holds = !(~as & at); break;                 // BALL
    case 5: holds = !BIT(as, at & 31); break;           // BBC
    default: holds = !BIT(as, (test & 1) << 4 | in->t); // BBCI
    }
    return branch_if(core, in, holds != BIT(in->r, 3), (int8_t)in->imm8);
}

// ST2
static enum outcome narrow_constant_or_branch(struct core *core, const struct instruction *in) {
    u32 value = (in->t & 7) << 4 | in->r;
    USES(in->s);
    if (in->t < 8) return set(core, in->s, value >= 96 ? value - 128 : value); // MOVI.N
    return branch_if(core, in, (in->as != 0) == BIT(in->t, 2), value & 63);    // BEQZ.N, BNEZ.N
}

// ST3
static enum outcome narrow_move_or_return(struct core *core, const struct instruction *in) {
    if (in->r == 0) { // MOV.N
        USES(in->s, in->t);
        return set(core, in->t, in->as);
    }
    if (in->r != 15) return ILLEGAL;
    switch (in->t) {
    case 0: return jump(core, AR(0));          // RET.N
    case 1: return xtensa_window_return(core); // RETW.N
    case 3: return DONE;                       // NOP.N
    default: return ILLEGAL;
    }
}

static enum outcome execute(struct core *core, const struct instruction *in) {
    u32 r = in->r, s = in->s, t = in->t;
    switch (in->word & 15) {
    case 0: return register_operation(core, in);
    case 1: // L32R, whose literal always lies before it
        USES(t);
        return set(core, t,
                   load(((in->pc + 3) & ~3) + (0xFFFC0000 | BITS(in->word, 8, 16) << 2), 4));
    case 2: return load_store_or_add(core, in);
    case 3: return xtensa_float(core, *in);
    case 5: // CALL0 to CALL12
        return call(core, in, t & 3, (in->pc & ~3) + 4 + 4 * SIGN_EXTEND(in->word >> 6, 18));
    case 6: return branch_on_constant(core, in);
    case 7: return branch_on_registers(core, in);
    case 8: // L32I.N
        USES(s, t);
        return set(core, t, load(in->as + 4 * r, 4));
    case 9: // S32I.N
        USES(s, t);
        store(in->as + 4 * r, in->at, 4);
        return DONE;
    case 10: // ADD.N
        USES(r, s, t);
        return set(core, r, in->as + in->at);
    case 11: // ADDI.N
        USES(r, s);
        return set(core, r, t ? in->as + t : in->as - 1);
    case 12: return narrow_constant_or_branch(core, in);
    case 13: return narrow_move_or_return(core, in);
    default: return ILLEGAL;
    }
}

// Inlining the whole decoder keeps the fields in the host's registers.
__attribute__((flatten)) void xtensa_step(struct core *core) {
    u32 word = fetch(core->pc);
    bool checks_windows = (SR(PS) & (PS_WOE | PS_EXCM)) == PS_WOE;
    struct instruction in = {
        .word = word,
        .pc = core->pc,
        .next = core->pc + (BIT(word, 3) ? 2 : 3),
        .t = BITS(word, 4, 4),
        .s = BITS(word, 8, 4),
        .r = BITS(word, 12, 4),
        .op1 = BITS(word, 16, 4),
        .op2 = BITS(word, 20, 4),
        .imm8 = BITS(word, 16, 8),
        .as = AR(BITS(word, 8, 4)),
        .at = AR(BITS(word, 4, 4)),
        .reach = checks_windows ? 4 + 4 * free_groups(core) : 16,
    };
    switch (execute(core, &in)) {
    case DONE:
        core->pc = in.next;
        // A LOOP goes round only when its last instruction falls through.
        if (in.next == SR(LEND) && SR(LCOUNT) && !(SR(PS) & PS_EXCM)) {
            SR(LCOUNT)--;
            core->pc = SR(LBEG);
        }
        break;
    case JUMPED: break;
    case WINDOW_OVERFLOW: xtensa_window_overflow(core); break;
    case ILLEGAL: stop("instruction %06x at %08x", word & 0xFFFFFF, in.pc); break;
    }
}
