"""Finding a serial port, and saying why one does not open."""

import errno
import sys

from serial.tools import list_ports

from ._messages import Failure


def _usb_ports() -> list[str]:
    return sorted(port.device for port in list_ports.comports() if port.vid is not None)


def only_usb_port() -> str:
    ports = _usb_ports()
    if not ports:
        raise Failure(
            "no board found. Plug it in with a USB cable that carries data, check that it has"
            " MicroPython on it, or name its port with --port."
        )
    if len(ports) > 1:
        raise Failure(f"there are several USB ports ({', '.join(ports)}). Choose one with --port.")
    return ports[0]


def port_failure(port: str, error: OSError) -> Failure:
    """Explains the `error` that pyserial raised on opening `port`."""
    # On Windows pyserial gives only words, and a busy port is "access denied".
    busy_on_windows = sys.platform == "win32" and "PermissionError" in str(error)
    if error.errno in (errno.EBUSY, errno.EAGAIN) or busy_on_windows:
        return Failure(
            f"{port} is busy. Close the program that has it open, such as Thonny, mpremote or a"
            " serial monitor."
        )
    if error.errno == errno.EACCES:
        return Failure(
            f"no permission to open {port}. On Linux, join the group that owns it (usually"
            " `sudo usermod -aG dialout $USER`) and log in again."
        )
    if error.errno == errno.ENOENT or "FileNotFoundError" in str(error):
        others = ", ".join(_usb_ports()) or "none"
        return Failure(f"there is no port {port}. Check the cable. USB ports found: {others}.")
    return Failure(f"{port} does not open as a serial port: {error}")
