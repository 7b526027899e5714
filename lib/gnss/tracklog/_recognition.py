"""Tells a damaged track log from a foreign file. Appending to a sound log never loads this."""

from .. import const
from ..errors import Error
from ._disk import HEADER, SLOT, Mark, checksum, numbered_files, read, size_of

HEAD = const(96)  # enough of a file to recognise it
READ_SIZE = const(480)


def is_record(slot: bytes) -> bool:
    return slot[20:] == checksum(slot[:20])


def version(slot: bytes) -> "int | None":
    """The version on which two copies in a header agree."""
    copy = slot[:8]
    if copy != slot[8:16] and copy != slot[16:24]:
        copy = slot[8:16] if slot[8:16] == slot[16:24] else b""
    return copy[7] if len(copy) == 8 and copy[:7] == HEADER[:7] else None


def is_track_log(head: bytes) -> bool:
    """Whether a file that starts with `head` (96 bytes, or all it has) is a log of any version."""
    head = bytes(head[:HEAD])
    if version(head) is not None:
        return True
    # A header cut short, perhaps with the next file joined on.
    if head and HEADER.startswith(head.split(HEADER)[0]):
        return True
    # With the header destroyed, a record still vouches for the file.
    return any(is_record(head[start : start + SLOT]) for start in range(0, HEAD, SLOT))


def refuse_foreign(head: bytes, name: str, at_start: bool = True) -> None:
    """Raise at another version's header, or if the start of a file is not a log's."""
    found = version(head)
    if found is not None and found != 1:
        raise Error("%s is a track log of version %d; this library reads 1" % (name, found))
    if at_start and head and not is_track_log(head):
        raise Error(name + " is not a track log")


def is_ours(path: str) -> bool:
    """Whether a file that does not start with the header is a log of this version all the same."""
    header = read(path, 0, SLOT)
    if version(header) is not None:
        return version(header) == 1
    # The start is ruined, but nobody else writes a record that checks.
    for offset in range(0, size_of(path), READ_SIZE):
        chunk = read(path, offset, READ_SIZE)
        if any(is_record(chunk[at : at + SLOT]) for at in range(0, len(chunk), SLOT)):
            return True
    return is_track_log(read(path, 0, HEAD))


def owns_path(path: str) -> bool:
    """For a file that is not ours: False, or an error unless a log is known to have been there."""
    was_a_log = Mark(path).file or numbered_files(path)
    refuse_foreign(read(path, 0, HEAD), path, not was_a_log)
    return False
