"""A MediaTek PMTK driver, written from docs/new-family.md alone."""

from gnss.errors import CommandError
from gnss.modules._driver import Driver
from gnss.protocols import DONE, FOREIGN
from gnss.protocols.nmea import choice, fields, frame

_REFUSALS = ("invalid command", "unsupported command", "the command failed")


class PMTK(Driver):
    _fence = frame("PMTK605")

    def version(self):
        return self._command(self._ask(self._fence, lambda parts: parts[0]))

    def set_interval(self, ms):
        choice("the interval", ms, (100, 200, 500, 1000))
        return self._command(self._set(("interval", frame("PMTK220,%d" % ms))))

    def set_baudrate(self, baudrate):
        choice("the baud rate", baudrate, (4800, 9600, 19200, 38400, 57600, 115200))
        return self._command(self._change_baudrate(baudrate))

    def restart(self, start="hot"):
        choice("the start", start, ("factory",))

        def steps():
            yield from self._send(frame("PMTK104"))
            self._settings.clear()

        return self._command(steps())

    def _order_baudrate(self, baudrate):
        return self._send(frame("PMTK251,%d" % baudrate))

    def _doze(self, seconds, force):
        yield from self._ask(frame("PMTK161,0"), tries=1)  # A repeat would wake it.
        return True

    def _rouse(self, timeout_ms, heard):
        yield from self._send(b"\r\n")
        yield from super()._rouse(timeout_ms, heard)

    def _match(self, command, reply, parts):
        if not reply.startswith(b"$PMTK"):
            return FOREIGN
        number = fields(command)[0][-3:]
        got = fields(reply)
        if number == "605" and reply.startswith(b"$PMTK705,"):
            parts.append(got[1])
            return DONE
        if not reply.startswith(b"$PMTK001,") or got[1] != number:
            return FOREIGN
        flag = int(got[2])
        if flag != 3:
            raise CommandError(_REFUSALS[flag], flag)
        return DONE

    def _notice(self, line, length):
        if line.startswith(b"$PMTK010,001*"):
            self._forgot = True
        elif line.startswith(b"$PMTKLOG,"):
            self.logged = int(fields(bytes(line[:length]))[1])
        return False
