"""The satellites in view."""

from ._port import const

if False:
    from array import array
    from collections.abc import Iterator

    from ._satellites import Satellite

_OVERFLOW = const(35)
_SKY = const(304)


class Sky:
    _memory: "array[int]"  # set by the Parser, since a constructor would take RAM

    @property
    def overflow(self) -> int:
        return self._memory[_OVERFLOW]

    def __len__(self) -> int:
        count = 0
        for entry in range(_SKY, len(self._memory), 2):
            count += self._memory[entry] >> 10 & 1
        return count

    def __iter__(self) -> "Iterator[Satellite]":
        from ._satellites import satellites

        return satellites(self._memory)
