"""The committed inputs: a file for each target, with a bytes literal on each line."""

if False:
    from collections.abc import Callable


def load(target: str) -> "list[bytes]":
    with open("%sinputs/%s.txt" % (__file__[: -len("corpus.py")], target)) as file:
        return [eval(line, {}) for line in file if line.startswith("b")]


def runner(target: str) -> "Callable[[bytes], object]":
    """The target's function. It checks its properties, and gives its outcome as plain data."""
    return __import__("fuzz.targets." + target, None, None, ("run",)).run


def replay(target: str) -> "list[object]":
    run = runner(target)
    return [run(data) for data in load(target)]
