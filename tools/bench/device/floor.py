"""The least that any parser must do: look at each byte once."""

import micropython

if False:  # for type checkers; MicroPython compiles this away
    from gnss._cpython import ptr8


@micropython.viper
def xor_bytes(data: ptr8, length: int) -> int:
    total = 0
    at = 0
    while at < length:
        total ^= data[at]
        at += 1
    return total
