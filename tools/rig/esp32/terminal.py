"""Runs the chip in a thread, with one of its UARTs on a pseudo-terminal."""

import os
import threading
import tty
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

from .soc import Soc


@contextmanager
def serve(soc: Soc, uart: int, step: Callable[[], None]) -> Iterator[str]:
    """Gives the port's path. `step` moves the chip on, and what it raises is raised on leaving."""
    # Our end of the port stays open, so that clients can come and go.
    master, port = os.openpty()
    tty.setraw(port)
    os.set_blocking(master, False)
    closing = threading.Event()

    def relay() -> None:
        unsent = b""
        while not closing.is_set():
            step()
            unsent += soc.take(uart)
            with suppress(BlockingIOError):
                if unsent:
                    unsent = unsent[os.write(master, unsent) :]
                soc.send(uart, os.read(master, 4096))

    thread = ThreadPoolExecutor(max_workers=1)
    relaying = thread.submit(relay)
    try:
        yield os.ttyname(port)
    finally:
        closing.set()
        thread.shutdown()
        os.close(master)
        os.close(port)
        relaying.result()  # a crash explains whatever went wrong for the client
