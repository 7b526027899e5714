"""Runs the emulator in a thread, with its USB serial port on a pseudo-terminal."""

import os
import select
import threading
import tty

from .chip import Chip


class Terminal:
    def __init__(self, chip: Chip) -> None:
        self._chip = chip
        # Our end of the port stays open, so that clients can come and go.
        self._master, self._port = os.openpty()
        tty.setraw(self._port)
        os.set_blocking(self._master, False)
        self.path = os.ttyname(self._port)
        self._closing = False
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing = True
        self._thread.join()
        os.close(self._master)
        os.close(self._port)

    def _serve(self) -> None:
        usb = self._chip.usb
        while not self._closing:
            wait = 0.01 if self._chip.asleep else 0
            writers = [self._master] if usb.received else []
            readable, writable, _ = select.select([self._master], writers, [], wait)
            if readable:
                usb.write(os.read(self._master, 4096))
            if writable:
                del usb.received[: os.write(self._master, usb.received)]
            if not self._chip.asleep:
                self._chip.run_slice()
