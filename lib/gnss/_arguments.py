"""What to write in place of a wrong argument. Loaded only when there is one."""

_PLAIN = "a function (def, not async def), with no () after it, as in %s"
_WANTED = {
    "uart": "a machine.UART, such as UART(0, 9600), or have its any, readinto and write",
    "address": "a 7-bit I2C address, from 0x08 to 0x77",
    "clock": "left out, or have ticks_ms and sleep_ms, as a simulator's clock has",
    "ring_size": "a whole number of bytes, 16 or more",
    "quiet_ms": "a number of milliseconds, 0 or more",
    "power, wake and reset": "machine.Pin objects, such as Pin(2, Pin.OUT, value=1)",
    "invert": 'a tuple of "power", "wake" and "reset", such as ("power",)',
    "timeout_ms": "a number of milliseconds, from 0 to 6 days",
    "max_age_ms": "a number of milliseconds, 0 or more",
    "silence_ms": "a number of milliseconds, 0 or more",
    "gps": "a receiver or a driver, such as Receiver(uart) or L76K(uart)",
    "pin": "a machine.Pin, such as Pin(16, Pin.IN)",
    "parser": 'a Parser or a receiver, as in Sentence(gps, "HDT", [("heading_mdeg", 3)])',
    "name": 'a str of 3 or more capitals and digits, such as "HDT", with no "$"',
    "fields": 'a list, such as [("heading_mdeg", 3), None]',
    "a field": 'None, or (a name of its own, a kind), such as ("heading_mdeg", 3)',
    "fix": "a fix, such as gps.fix, or a track log's point",
    "rtc": "a machine.RTC(), or left out, as in set_rtc(fix, age_ms=gps.age_ms)",
    "offset_minutes": "whole minutes east of UTC, from -1439 to 1439, or a POSIX TZ string with its"
    ' rules, such as "UTC0" or "CET-1CEST,M3.5.0,M10.5.0/3"',
    "a UART's address": "left out: address is for an I2C bus",
    "a sentence": 'a str of 1 to 250 characters in printable ASCII, without "$", "*" or line end',
    "the baud rate": "fast enough for the present interval (set_interval(1000) first)",
    "the sentences": "only one sentence below 1000 ms: set_sentences(rmc=1, others=0)",
    "a message": "the name of a sentence, or (class, id)",
    "max_bytes": "an integer, 240 or more, as in 100_000",
    "path": 'the name of a file, as in "track.bin"',
    "a logged fix": "a valid fix, as in log.append(gps.wait_fix()); test fix.valid first",
    "a position": "within 90 degrees of latitude and 180 of longitude",
    "limit": "a whole number of points, as in log.unsent(20)",
    "the stream": 'an open binary file, as in open(path, "rb")',
    "interval_s": "a number: the interval comes first, as in Tracker(gps, 300, log.append)",
    "on_fix": _PLAIN % "log.append",
    "setup": _PLAIN % "setup=configure",
    "on_report": _PLAIN % "on_report=print",
    "still_interval_s": "a multiple of interval_s",
    "still_m": "a number of metres above 0",
    "max_hdop": "a number above 0, or None for no limit",
    "watchdog": "something with feed(), as in watchdog=WDT(timeout=8000)",
    "slots": "a count, as in run(3), or left out to track for ever",
    "wander_m": "a number of metres above 0",
}


def error(name: str, value: object) -> ValueError:
    """`name` is that of the argument, and `value` what was given for it."""
    if name == "callback":
        return callback(value)
    return ValueError("%s must be %s, not %s" % (name, _WANTED[name], _shown(value)))


def callback(value: object) -> ValueError:
    if isinstance(value, int) and value >= 300:
        advice = "give the baud rate to the UART, as in UART(0, %d)" % value
    elif hasattr(value, "readinto"):
        advice = "to read a UART, write Receiver(uart)"
    else:
        advice = "give its name with no brackets, as in on_fix=print"
    return ValueError("a callback must be a function, not %s; %s" % (_shown(value), advice))


def _shown(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 50 else text[:47] + "..."
