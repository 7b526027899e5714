"""Gives the user's settings back to a module that has lost them. Loaded when one does."""

from ..errors import CommandError

if False:
    from typing import Any

    from ..receiver import Steps


def restore(gps: "Any") -> "Steps":
    """A refused setting holds up none of the others, and is raised at the end."""
    refusal = None
    gps._forgot = finished = False
    try:
        yield  # loading this file is enough for one poll
        for setting in [None] + gps._settings:
            try:
                yield from gps._apply(setting[1]) if setting else _restore_baudrate(gps)
            except CommandError as error:
                refusal = refusal or error
        finished = True
    finally:
        gps._forgot |= not finished  # silence or a cancellation: the work is still to do
    if refusal:
        raise refusal


def _restore_baudrate(gps: "Any") -> "Steps":
    if gps._chosen_baudrate:
        from ._link import change_baudrate, find

        yield from find(gps)
        if gps._baudrate != gps._chosen_baudrate:
            yield from change_baudrate(gps, gps._chosen_baudrate)


def recover(gps: "Any") -> "Steps":
    """A module that changed its rate by itself has most likely restarted."""
    if hasattr(gps.uart, "init"):
        from ._link import find

        gps._forgot = True
        yield from find(gps)
        yield from gps._restore()
