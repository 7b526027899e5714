"""Rows from what a module sent."""

import re
from collections import deque
from collections.abc import Iterator
from typing import Any

from gnss.parser import Parser, Stats
from gnss.sentence import Sentence

from ._chunks import Chunks
from ._messages import counted
from ._rows import Attitude, Row, to_attitude, to_row
from ._unreadable import likely_cause

ATTITUDE_SENTENCE = "PQTMTAR"

_ATTITUDE_FIELDS = (
    None,
    ("time_ms", "time"),
    ("quality", 0),
    None,
    None,
    ("pitch_udeg", "tilt"),
    ("roll_udeg", "angle"),
    ("heading_udeg", "angle"),
)
_NO_CHECKSUMS = "sentences have no checksum. Add --lenient to take them all the same."
_BYTES_PER_UNCHECKED = 500
_TEXTS_PER_ROW = 16
_ATTITUDES_PER_EPOCH = 32
_CUT_AT_THE_ENDS = 2  # sentences that a sound recording may lose
# A line of text from a "$" on, which neither begins as a sentence does nor ends as one. A program
# may print such as "$GPRMC: raw coordinates", "$DEBUG,3" or a shell's prompt beside the sentences.
_OWN_TEXT = re.compile(
    rb"\$(?![A-Z]{2}(?:GGA|GLL|GNS|GSA|GST|GSV|RMC|TXT|VTG|ZDA)[,;\t][^a-z$\r\n]*(?:[$\r\n]|\Z))"
    rb"(?![^$\r\n]*\*[0-9A-Fa-f]{2}\b)[^$\r\n]+"
)


def frame_counts(stats: Stats) -> str:
    return ", ".join(
        (
            counted(stats.frames, "good frame"),
            counted(stats.bad_checksums, "bad checksum"),
            f"{stats.malformed} malformed",
            counted(stats.skipped, "byte") + " outside frames",
        )
    )


class Recording:
    """The parser itself passes over whatever stands between frames."""

    def __init__(self, head: bytes, chunks: Chunks, lenient: bool) -> None:
        self._head, self._chunks = head, chunks
        self._ready: list[Row] = []
        self._texts: deque[str] = deque(maxlen=_TEXTS_PER_ROW)
        self._parser = Parser(self._on_fix, on_text=self._texts.append, lenient=lenient)
        self._epochs = self._positions = self._paired = self._own_lines = 0
        self._attitude = Sentence(
            self._parser, ATTITUDE_SENTENCE, _ATTITUDE_FIELDS, self._on_attitude
        )
        self._unpaired: deque[tuple[int | None, Attitude]] = deque(maxlen=_ATTITUDES_PER_EPOCH)
        # The parser may give a fix before its attitude has come, so the latest row waits here.
        self._waiting: Row | None = None
        self._waiting_ms: int | None = None
        self._waiting_epoch = 0

    def __iter__(self) -> Iterator[Row]:
        for chunk in self._chunks:
            self._parser.feed(chunk)
            self._own_lines += sum(map(_is_text, _OWN_TEXT.findall(chunk)))
            if self._parser._epoch_time() not in (0, self._waiting_epoch):
                self._release()
            yield from self._ready
            self._ready.clear()
        self._parser.flush()
        self._release()
        yield from self._ready

    def _on_fix(self, fix: Any) -> None:
        self._release()
        self._waiting, self._waiting_ms = to_row(fix, self._texts), fix.time_ms
        self._waiting_epoch = _as_epoch_time(fix.time_ms)
        self._texts.clear()
        self._epochs += 1
        self._positions += self._waiting.valid
        self._pair()

    def _on_attitude(self, sentence: Any) -> None:
        self._unpaired.append((sentence.time_ms, to_attitude(sentence)))
        self._pair()

    def _pair(self) -> None:
        for time_ms, attitude in reversed(self._unpaired):
            if self._waiting and time_ms == self._waiting_ms:
                self._waiting = self._waiting._replace(attitude=attitude)
                self._unpaired.remove((time_ms, attitude))
                self._paired += 1
                self._release()
                return

    def _release(self) -> None:
        if self._waiting:
            self._ready.append(self._waiting)
            self._waiting = None

    def has_frames(self) -> bool:
        return self._parser.stats.frames > 0

    def complaint(self) -> str | None:
        """Why nothing could be read, or only the smaller part, if that is so."""
        stats = self._parser.stats
        if not stats.frames:
            if self._lacks_checksums():
                return f"has no frames: its {_NO_CHECKSUMS}"
            if not stats.bytes:
                return "has no frames: it is empty."
            return f"has no frames ({frame_counts(stats)}). {likely_cause(self._head, stats)}"
        if stats.bad_checksums + stats.malformed - self._own_lines <= max(
            stats.frames, _CUT_AT_THE_ENDS
        ):
            return None
        if self._lacks_checksums():
            return f"was only partly read: most of its {_NO_CHECKSUMS}"
        return f"was only partly read. {likely_cause(self._head, stats)}"

    def summary(self) -> str:
        text = f"{counted(self._epochs, 'epoch')}, {self._positions} with a position"
        if self._attitude.count:
            text += f", {self._paired} with an attitude"
        text += f"; {frame_counts(self._parser.stats)}"
        if unpaired := self._attitude.count - self._paired:
            text += f". Left out {counted(unpaired, 'attitude')} with no epoch of the same time"
        return text + (f". Many {_NO_CHECKSUMS}" if self._lacks_checksums() else "")

    def _lacks_checksums(self) -> bool:
        """Noise makes a few such lines too, so they must be a good share of the input."""
        stats = self._parser.stats
        return (stats.unchecked - self._own_lines) * _BYTES_PER_UNCHECKED > stats.bytes


def _is_text(line: bytes) -> bool:
    """Noise is not."""
    return line.decode("utf-8", "surrogateescape").expandtabs().isprintable()


def _as_epoch_time(time_ms: int | None) -> int:
    """In the form in which the parser tells the time of the epoch under way."""
    if time_ms is None:
        return 0
    minutes = min(time_ms // 60_000, 24 * 60 - 1)  # a leap second is 23:59:60
    return (minutes // 60 * 10_000 + minutes % 60 * 100 + 1) * 1000 + time_ms - minutes * 60_000
