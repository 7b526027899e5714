// The SHA accelerator, for SHA-256 alone: the boot loader checks the firmware's digest with it.
// The variables have the names that FIPS 180-4 gives them.
#include "soc.h"

#include <math.h>

// Both hold big-endian words.
enum { DIGEST = 0x6003B040, MESSAGE = 0x6003B080 };

static u32 initial_hash[8], k[64];

static bool is_prime(u32 number) {
    u32 divisor = 2;
    while (number % divisor)
        divisor++;
    return divisor == number;
}

// The constants are the first 32 bits of the fractions of the first primes' roots.
static void derive_constants(void) {
    for (u32 number = 2, found = 0; found < 64; number++) {
        if (!is_prime(number)) continue;
        if (found < 8) initial_hash[found] = (u64)(sqrtl(number) * 0x1p32L);
        k[found++] = (u64)(cbrtl(number) * 0x1p32L);
    }
}

static u32 rotate(u32 value, int bits) {
    return value >> bits | value << (32 - bits);
}

void sha256_block(bool is_first) {
    if (!k[0]) derive_constants();

    u32 w[64];
    for (int i = 0; i < 16; i++)
        w[i] = __builtin_bswap32(REG(MESSAGE + 4 * i));
    for (int i = 16; i < 64; i++) {
        u32 sigma0 = rotate(w[i - 15], 7) ^ rotate(w[i - 15], 18) ^ (w[i - 15] >> 3);
        u32 sigma1 = rotate(w[i - 2], 17) ^ rotate(w[i - 2], 19) ^ (w[i - 2] >> 10);
        w[i] = w[i - 16] + sigma0 + w[i - 7] + sigma1;
    }

    u32 hash[8], work[8]; // `work` is a to h
    for (int i = 0; i < 8; i++)
        hash[i] = work[i] = is_first ? initial_hash[i] : __builtin_bswap32(REG(DIGEST + 4 * i));
    for (int i = 0; i < 64; i++) {
        u32 a = work[0], b = work[1], c = work[2];
        u32 e = work[4], f = work[5], g = work[6], h = work[7];
        u32 choice = (e & f) ^ (~e & g), majority = (a & b) ^ (a & c) ^ (b & c);
        u32 t1 = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + choice + k[i] + w[i];
        u32 t2 = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + majority;
        memmove(work + 1, work, 7 * sizeof *work);
        work[4] += t1;
        work[0] = t1 + t2;
    }
    for (int i = 0; i < 8; i++)
        REG(DIGEST + 4 * i) = __builtin_bswap32(hash[i] + work[i]);
}
