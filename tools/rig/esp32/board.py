"""A booted board: scripts go through the REPL on UART 0, and a module is wired to UART 1."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from .. import ScriptError, mpy
from ..wire import Device
from . import images, terminal
from .soc import Soc

_ARCHITECTURES = {"S3": "xtensawin", "C3": "rv32imc"}
_REPL, _UART = 0, 1
_ENTER_RAW_REPL, _END = b"\x01", b"\x04"
_PROMPT, _RAW_PROMPT = b">>> ", b"raw REPL; CTRL-B to exit\r\n>"
_PROMPT_SECONDS = 4
_TRACEBACK = "Traceback (most recent call last):"

# The raw REPL has no flow control, so a script goes in pieces that it has time to read.
_PIECE_BYTES, _PIECE_MS = 64, 20


class Esp32:
    """A booted board with the library in /lib, and `files` by their paths on the device."""

    def __init__(
        self,
        image: str,
        files: dict[str, bytes] | None = None,
        *,
        library: mpy.Library | None = "mpy",
    ) -> None:
        chip = image[:2]
        firmware = images.find_image(image).read_bytes()
        rom, data_rom = (file.read_bytes() for file in images.find_roms(chip))
        self.architecture = _ARCHITECTURES[chip]
        modules = mpy.installed(library, self.architecture)
        contents = {f"/lib/{name}": content for name, content in modules.items()} | (files or {})
        self._soc = Soc(chip, rom, data_rom, images.flash_contents(firmware, contents))
        self._device: Device | None = None
        self._baudrate = 0
        self.clock = self._soc  # it has `ticks_ms`, which is all that a simulator needs
        self._await_prompt(_PROMPT)

    @property
    def refused_accesses(self) -> dict[str, int]:
        """Those that the emulator allowed and a classic ESP32 would not; empty if none."""
        counts = {name: self._soc.count(name) for name in ("narrow_iram", "unaligned")}
        return {name: count for name, count in counts.items() if count}

    def run(self, script: str, seconds: float = 120) -> str:
        """Returns what the script printed. Globals persist. `seconds` is emulated time."""
        self._soc.send(_REPL, _ENTER_RAW_REPL)
        self._await_prompt(_RAW_PROMPT)
        source = script.encode() + _END
        for start in range(0, len(source), _PIECE_BYTES):
            if start:
                self._soc.advance(_PIECE_MS)
            self._soc.send(_REPL, source[start : start + _PIECE_BYTES])
        reply = self._read_until(_END + b">", seconds, self._step)
        printed = reply[len("OK") : -len(">")].replace(_END, b"").replace(b"\r", b"").decode()
        output, found, traceback = printed.partition(_TRACEBACK)
        if found:
            raise ScriptError(output, found + traceback)
        return output

    def soft_reset(self) -> None:
        """Starts a fresh interpreter. Files stay, and main.py is not run."""
        for key in _ENTER_RAW_REPL, _END:
            self._soc.send(_REPL, key)
            self._await_prompt(_RAW_PROMPT)

    def send(self, data: bytes, baudrate: int) -> None:
        """Queues bytes for UART 1, which get there at the pace of `baudrate`."""
        self._soc.send(_UART, data, baudrate)

    def attach(self, device: Device) -> None:
        """Wires UART 1 to `device`, which is polled every emulated millisecond."""
        self._soc.take(_UART)
        self._device = device
        self._baudrate = 0

    def serve_pty(self) -> AbstractContextManager[str]:
        """Hands the board to a serial client such as mpremote, and gives the port's path."""
        return terminal.serve(self._soc, _REPL, self._step)

    def _await_prompt(self, prompt: bytes) -> None:
        self._read_until(prompt, _PROMPT_SECONDS, lambda: self._soc.advance(1))

    def _read_until(self, end: bytes, seconds: float, step: Callable[[], None]) -> bytes:
        printed = b""
        for _ in range(int(seconds * 1000)):
            step()
            printed += self._soc.take(_REPL)
            if printed.endswith(end):
                return printed
        last = printed[-2000:].decode("latin-1")
        raise TimeoutError(f"the emulated board did not finish; it printed:\n{last}")

    def _step(self) -> None:
        """Runs for a millisecond, and then carries bytes between UART 1 and the device."""
        self._soc.advance(1)
        device = self._device
        if device is None:
            return
        # What the board wrote has left at the earlier rate, since drivers flush before a change.
        if heard := self._soc.take(_UART):
            device.write(heard)
        baudrate = round(self._soc.baudrate(_UART), -2)  # the divider gives such as 115201
        if baudrate != self._baudrate:
            self._baudrate = baudrate
            device.init(baudrate=baudrate)
        if self._baudrate and (count := device.any()):
            buffer = bytearray(count)
            count = device.readinto(buffer, count) or 0
            self.send(bytes(buffer[:count]), self._baudrate)
