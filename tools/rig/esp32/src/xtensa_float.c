// The Xtensa's single-precision instructions, on the host's floats and in its rounding mode.
#include "bus.h"
#include "xtensa.h"

#include <math.h>

#define FR(n) core->fr[n].value
#define FR_BITS(n) core->fr[n].bits // a move must not alter a NaN

static enum outcome set_float(struct core *core, u32 n, float value) {
    FR(n) = value;
    return DONE;
}

static enum outcome move_if(struct core *core, const struct instruction *in, bool condition) {
    if (condition) FR_BITS(in->r) = FR_BITS(in->s);
    return DONE;
}

// LSCI and LSCX. With `updates`, the offset moves the base register after the access instead.
static enum outcome load_or_store(struct core *core, const struct instruction *in, u32 n,
                                  u32 offset, bool stores, bool updates) {
    u32 address = updates ? in->as : in->as + offset;
    if (stores)
        store(address, FR_BITS(n), 4);
    else
        FR_BITS(n) = load(address, 4);
    return updates ? set(core, in->s, in->as + offset) : DONE;
}

// Saturates, where a cast would be undefined.
static enum outcome to_integer(struct core *core, const struct instruction *in,
                               double (*rounded)(double), double highest) {
    USES(in->r);
    double value = rounded(ldexp(FR(in->s), in->t));
    return set(core, in->r, (s64)fmax(fmin(value, highest), INT32_MIN));
}

// The chip divides, and takes a root, in a fixed sequence of steps. Here MKDADJ.S and MKSADJ.S
// give the whole result, ADDEXPM.S hands it on, and the other steps do nothing.

// FP1OP
static enum outcome unary(struct core *core, const struct instruction *in) {
    static const float constants[] = {0, 1, 2, 0.5};
    u32 r = in->r, s = in->s;
    switch (in->t) {
    case 0:
    case 15: return move_if(core, in, true);             // MOV.S, ADDEXPM.S
    case 1: return set_float(core, r, fabsf(FR(s)));     // ABS.S
    case 3: return set_float(core, r, constants[s & 3]); // CONST.S
    case 4:                                              // RFR
        USES(r);
        return set(core, r, FR_BITS(s));
    case 5: // WFR
        USES(s);
        FR_BITS(r) = in->as;
        return DONE;
    case 6: return set_float(core, r, -FR(s)); // NEG.S
    case 7:
    case 9:
    case 11:
    case 14: return DONE;                              // DIV0.S, SQRT0.S, NEXP01.S, ADDEXP.S
    case 12: return set_float(core, r, sqrtf(FR(s)));  // MKSADJ.S
    case 13: return set_float(core, r, FR(s) / FR(r)); // MKDADJ.S
    default: return ILLEGAL;
    }
}

// FP0
static enum outcome arithmetic(struct core *core, const struct instruction *in) {
    u32 r = in->r;
    float fs = FR(in->s), ft = FR(in->t);
    switch (in->op2) {
    case 0: return set_float(core, r, fs + ft);              // ADD.S
    case 1: return set_float(core, r, fs - ft);              // SUB.S
    case 2: return set_float(core, r, fs * ft);              // MUL.S
    case 4: return set_float(core, r, fmaf(fs, ft, FR(r)));  // MADD.S
    case 5: return set_float(core, r, fmaf(-fs, ft, FR(r))); // MSUB.S
    case 6 ... 7: return DONE;                               // MADDN.S, DIVN.S
    case 8: return to_integer(core, in, rint, INT32_MAX);    // ROUND.S
    case 9: return to_integer(core, in, trunc, INT32_MAX);   // TRUNC.S
    case 10: return to_integer(core, in, floor, INT32_MAX);  // FLOOR.S
    case 11: return to_integer(core, in, ceil, INT32_MAX);   // CEIL.S
    case 14: return to_integer(core, in, trunc, UINT32_MAX); // UTRUNC.S
    case 12:                                                 // FLOAT.S
        USES(in->s);
        return set_float(core, r, ldexpf((s32)in->as, -(int)in->t));
    case 13: // UFLOAT.S
        USES(in->s);
        return set_float(core, r, ldexpf(in->as, -(int)in->t));
    case 15: return unary(core, in);
    default: return ILLEGAL;
    }
}

// FP1
static enum outcome compare_or_move(struct core *core, const struct instruction *in) {
    u32 r = in->r;
    float fs = FR(in->s), ft = FR(in->t);
    if (in->op2 >= 8 && in->op2 < 12) USES(in->t);
    switch (in->op2) {
    case 1: return set_boolean(core, r, isunordered(fs, ft));    // UN.S
    case 2: return set_boolean(core, r, fs == ft);               // OEQ.S
    case 3: return set_boolean(core, r, !islessgreater(fs, ft)); // UEQ.S
    case 4: return set_boolean(core, r, fs < ft);                // OLT.S
    case 5: return set_boolean(core, r, !(fs >= ft));            // ULT.S
    case 6: return set_boolean(core, r, fs <= ft);               // OLE.S
    case 7: return set_boolean(core, r, !(fs > ft));             // ULE.S
    case 8: return move_if(core, in, in->at == 0);               // MOVEQZ.S
    case 9: return move_if(core, in, in->at != 0);               // MOVNEZ.S
    case 10: return move_if(core, in, (s32)in->at < 0);          // MOVLTZ.S
    case 11: return move_if(core, in, (s32)in->at >= 0);         // MOVGEZ.S
    case 12: return move_if(core, in, !BIT(SR(BR), in->t));      // MOVF.S
    case 13: return move_if(core, in, BIT(SR(BR), in->t));       // MOVT.S
    default: return ILLEGAL;
    }
}

enum outcome xtensa_float(struct core *core, struct instruction copy) {
    const struct instruction *in = &copy;
    bool is_lsci = (in->word & 15) == 3, is_lscx = !is_lsci && in->op1 == 8;
    if (is_lsci) USES(in->s);
    if (is_lscx) USES(in->s, in->t);
    // FreeRTOS swaps the float registers only when a task first uses them, through this exception.
    if (!BIT(SR(CPENABLE), 0)) return xtensa_exception(core, FPU_DISABLED);
    if (is_lsci) return load_or_store(core, in, in->t, 4 * in->imm8, in->r & 4, in->r & 8);
    if (is_lscx) return load_or_store(core, in, in->r, in->at, in->op2 & 4, in->op2 & 1);
    return in->op1 == 10 ? arithmetic(core, in) : compare_or_move(core, in);
}
