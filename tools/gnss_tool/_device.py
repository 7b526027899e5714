"""A MicroPython board on a serial port, reached through mpremote's raw REPL."""

import ast
import codecs
import contextlib
import io
import time
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterator
from typing import Any

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from ._messages import Failure, printable
from ._ports import only_usb_port, port_failure
from ._uart import SerialUART

_TIMEOUT_S = 10
_SCRIPT_TIMEOUT_S = 60
_CHUNK = 1536
_FLASH_FULL = ("OSError: 28", "OSError: [Errno 28] ENOSPC")


class Device:
    def __init__(self, transport: SerialTransport) -> None:
        self._transport = transport
        self.restart_on_leaving = False  # which starts main.py

    def ask(self, script: str) -> Any:
        """Runs `script`, and gives the value whose repr it printed, if any."""
        output, traceback = self._transport.exec_raw(script, timeout=_SCRIPT_TIMEOUT_S)
        if traceback:
            raise TransportExecError(output, traceback.decode(errors="replace"))
        try:
            return ast.literal_eval(output.decode().strip() or "None")
        except (SyntaxError, ValueError):
            raise Failure(
                f"the board printed something unasked ({output[:60]!r}). Stop whatever its boot.py"
                " starts, and try again."
            )

    # In base 64, since mpremote's own copy sends a binary file at about three times its size.

    def read(self, path: str, advance: Callable[[int], object]) -> bytes:
        self.ask(f"from binascii import b2a_base64\nfile = open({path!r}, 'rb')")
        content = bytearray()
        while chunk := b64decode(self.ask(f"print(b2a_base64(file.read({_CHUNK})))")):
            content += chunk
            advance(len(chunk))
        self.ask("file.close()")
        return bytes(content)

    def write(self, path: str, content: bytes, advance: Callable[[int], object]) -> None:
        self.ask(f"from binascii import a2b_base64\nfile = open({path!r}, 'wb')")
        for start in range(0, len(content), _CHUNK):
            chunk = content[start : start + _CHUNK]
            self.ask(f"file.write(a2b_base64({b64encode(chunk)!r}))")
            advance(len(chunk))
        self.ask("file.close()")

    def run(self, source: bytes) -> None:
        """Shows what the program prints, until it ends or the user presses Ctrl-C."""
        decoder = codecs.getincrementaldecoder("utf-8")(errors="replace")

        def show(data: bytes) -> None:
            text = decoder.decode(data.replace(b"\x04", b"").replace(b"\r", b""))
            print(printable(text, keep="\n\t"), end="", flush=True)

        try:
            _, traceback = self._transport.exec_raw(source, timeout=None, data_consumer=show)
        except KeyboardInterrupt:
            self._transport.serial.write(b"\x03")
            raise
        if traceback:
            text = traceback.decode(errors="replace").replace("\r", "").strip()
            raise Failure(f"the example failed on the board:\n{text}")


def _open(port: str) -> SerialTransport:
    try:
        transport = SerialTransport(port, timeout=_TIMEOUT_S)
    except (TransportError, ValueError):
        try:  # mpremote drops the reason, so ask again
            SerialUART(port, 115200).close()
        except OSError as error:
            raise port_failure(port, error)
        raise Failure(f"{port} did not open. Try again.")
    transport.serial.write_timeout = _TIMEOUT_S
    return transport


def _enter_raw_repl(transport: SerialTransport, port: str) -> None:
    read = transport.serial.read
    deadline = time.monotonic() + 3 * _TIMEOUT_S  # it waits for three prompts

    def read_until_deadline(size: int = 1) -> bytes:
        # mpremote looks at the time only when a read is empty, and a GNSS module keeps talking.
        if time.monotonic() > deadline:
            raise TransportError("no prompt")
        return read(size)

    transport.serial.read = read_until_deadline
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it prints whatever it heard instead
            transport.enter_raw_repl(timeout_overall=_TIMEOUT_S)
    except TransportError:
        raise Failure(
            f"MicroPython does not answer on {port}. Check that this is the board's port and that"
            " it has MicroPython on it. If its program sleeps, reset it and try again at once."
        )
    finally:
        transport.serial.read = read


@contextlib.contextmanager
def connect(port: str | None) -> Iterator[Device]:
    """Stops the board's program and starts a fresh interpreter."""
    port = port or only_usb_port()
    transport = _open(port)
    device = Device(transport)
    try:
        _enter_raw_repl(transport, port)
        yield device
    except TransportExecError as error:
        reason = error.error_output.strip().rpartition("\n")[2]
        if reason in _FLASH_FULL:
            raise Failure("the board's flash is full. Remove some files and try again.")
        raise Failure(f"the board reported {reason}")
    except (TransportError, OSError) as error:
        raise Failure(f"lost the board on {port} ({error}). Check the cable and try again.")
    finally:
        with contextlib.suppress(OSError):
            if transport.in_raw_repl:
                transport.exit_raw_repl()
                if device.restart_on_leaving:
                    transport.serial.write(b"\x04")
        with contextlib.suppress(OSError):
            transport.close()
