"""The BC20's AT commands as lines to send, and what the lines that come back mean.

A `reply` function takes a line, may add to `parts`, and says how far the reply is.
"""

from .. import const
from ..errors import CommandError
from . import DONE, FOREIGN, PART, fields, frame
from .unicore import reply as unicore_values

if False:
    from .._types import Parts

_UNICORE_FIELDS = const(12)  # more than any reply has

READ_ALL = b"AT+QGNSSRD?\r\n"


def line(command: str) -> bytes:
    if not isinstance(command, str) or command[:2].upper() != "AT":
        raise ValueError('a command is a str that starts with "AT"')
    if not all(" " <= character < "\x7f" for character in command) or command.count('"') % 2:
        raise ValueError("give one command in printable ASCII, with its quotes closed")
    return command.encode() + b"\r\n"


def unicore(body: str) -> bytes:
    """Carries a Unicore command, with the checksum that lets the receiver refuse a damaged one."""
    sentence = frame(body)
    if b"," not in sentence:  # with no parameters, a comma goes before the checksum
        sentence = frame(body + ",")
    if b'"' in sentence:
        raise ValueError("a sentence inside an AT string cannot hold quotes")
    return b'AT+QGNSSCMD=0,"' + sentence[:-2] + b'"\r\n'


def switch(lines: "list[bytes]") -> bool:
    return bool(("0", "1").index(lines[-1].decode().split(":")[1].strip()))


# These two look at the start of a buffer, and do not allocate.


def is_error(text: "bytes | bytearray", length: int) -> bool:
    if length == 5:
        return text.startswith(b"ERROR")
    return text.startswith(b"+CM") and text.find(b" ERROR:", 0, length) == 4


def is_unsolicited(text: "bytes | bytearray", length: int) -> bool:
    """Not an echo, the end of a command that was given up, or an empty read."""
    start = (text[0] | 32) << 8 | text[1] | 32 if length > 1 else 0
    if start == 0x6174 or start == 0x6F6B and length == 2:  # "at", "ok"
        return False
    return not is_error(text, length) and text.find(b"+QGNSSRD:", 0, length) != 0


def reply(command: bytes, text: bytes, parts: "Parts") -> int:
    """To a command whose reply is known: a query has one named line, and a setting none."""
    is_query = command.endswith(b"?\r\n")
    if _is_ok(text):
        return DONE if parts or not is_query else FOREIGN
    if is_query and _is_named(command, text):
        parts.append(text)
        return PART
    return FOREIGN


def any_reply(command: bytes, text: bytes, parts: "Parts") -> int:
    """To any command: all lines but its echo, sentences, and those named after another."""
    if _is_ok(text):
        return DONE
    named_after_another = text[:1] == b"+" and not _is_named(command, text)
    if text == command[:-2] or text[:1] == b"$" or named_after_another:
        return FOREIGN
    parts.append(text)
    return PART


def unicore_reply(command: bytes, text: bytes, parts: "Parts") -> int:
    """To a carried query. Its values go first and None for the OK last, whichever comes first."""
    if _is_ok(text):
        parts.append(None)
    elif text[:1] != b"$":
        return FOREIGN
    else:
        asked = fields(command[command.find(b"$") :])
        values = unicore_values(asked, fields(text, _UNICORE_FIELDS))
        if values is None:
            return FOREIGN
        parts.insert(0, values)
    return DONE if parts[0] is not None and parts[-1] is None else PART


def _is_named(command: bytes, text: bytes) -> bool:
    """Whether `text` is "+NAME: ..." and `command` holds that whole name."""
    name = text.split(b":")[0]
    return name[:1] == b"+" and any(
        name + end in command.upper() for end in (b"?", b"=", b";", b"\r")
    )


def _is_ok(text: bytes) -> bool:
    """An error is raised."""
    if is_error(text, len(text)):
        reason = text[11:].decode().strip()
        if not reason.isdigit():  # with AT+CMEE=2 it is in words
            raise CommandError(reason or "the modem answered ERROR", None)
        raise CommandError("operation failed" if reason == "7103" else "modem error", int(reason))
    return text == b"OK"
