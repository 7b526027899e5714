"""Walks through a track log's files, and moves its mark. Appending never loads this."""

from ._disk import PER_FILE, SLOT, numbered, numbered_files, read, size_of
from ._reader import Point, Reader

if False:
    from collections.abc import Iterator

    from . import TrackLog, _Store


def points(log: "TrackLog", store: "_Store", unsent: bool, limit: int = -1) -> "Iterator[Point]":
    """All or only the unsent, oldest first. Keeps `log.damaged` up to date."""
    log.damaged = 0
    mark, others = store.survey()
    first_file, first_slot = divmod(mark.sent + 1 if unsent else 0, PER_FILE)
    for number in _numbers(store, others):
        if number < first_file or not limit:
            continue
        if not store.is_ours(_name(store, number)):
            log.damaged += -(-size_of(_name(store, number)) // SLOT)
            continue
        reader = _reader(store, number, first_slot if number == first_file else 0)
        before = log.damaged
        for point in reader:
            log.damaged = before + reader.damaged
            yield point
            limit -= 1
            if not limit:
                return
        log.damaged = before + reader.damaged


def last(store: "_Store") -> "Point | None":
    for number in reversed(_numbers(store, store.survey()[1])):
        name = _name(store, number)
        if store.is_ours(name):
            for slot in max(size_of(name) // SLOT - 1, 0), 0:  # the last slot nearly always has it
                if point := _reader(store, number, slot).last():
                    return point
    return None


def mark_sent(store: "_Store", point: Point) -> None:
    if not isinstance(point, Point) or point.number is None:
        raise ValueError("mark_sent takes one point from log.unsent(); of a list, give batch[-1]")
    mark, _ = store.survey()
    if point.number >= store.number * PER_FILE + size_of(store.newest) // SLOT:
        raise ValueError("that point is not in this log: give one from its own unsent()")
    if point.number > mark.sent:
        mark.sent, mark.file = point.number, store.number
        mark.save()


def log_files(path: str) -> "list[str]":
    older = [numbered(path, number) for number, _ in numbered_files(path)]
    return older + [path] if size_of(path, -1) >= 0 else older


def _numbers(store: "_Store", others: "list[tuple[int, int]]") -> "list[int]":
    return [number for number, _ in others if number < store.number] + [store.number]


def _name(store: "_Store", number: int) -> str:
    """The newest file may get its numbered name while it is being read."""
    name = numbered(store.path, number)
    return store.newest if number == store.number and size_of(name, -1) < 0 else name


def _reader(store: "_Store", number: int, slot: int) -> Reader:
    offset = slot * SLOT

    # Reopens for each chunk: MicroPython never closes the file of an abandoned iterator.
    def read_on(size: int) -> bytes:
        nonlocal offset
        chunk = read(_name(store, number), offset, size)
        offset += len(chunk)
        return chunk

    return Reader(read_on, _name(store, number), False, number * PER_FILE + slot)
