"""Python's `//` and `%` for a positive divisor. A Cortex-M0+ has no instruction for them."""


def floor_divide(dividend: int, divisor: int) -> int:
    sign = dividend >> 31
    rest = dividend ^ sign  # for a negative a, a // b is ~(~a // b)
    bit = 1
    while divisor <= rest >> 1:
        divisor <<= 1
        bit <<= 1
    quotient = 0
    while bit:
        if rest >= divisor:
            rest -= divisor
            quotient |= bit
        divisor >>= 1
        bit >>= 1
    return quotient ^ sign


def modulo(dividend: int, divisor: int) -> int:
    return dividend - floor_divide(dividend, divisor) * divisor
