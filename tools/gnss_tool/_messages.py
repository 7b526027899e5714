"""What the command says to its user."""

import sys


class Failure(Exception):
    """The command cannot go on. The message gives the cause and, if there is one, the remedy."""


def printable(text: str, keep: str = "") -> str:
    """`text` with its control characters spelt out, so that it cannot drive a terminal."""
    return "".join(c if c.isprintable() or c in keep else ascii(c)[1:-1] for c in text)


def say(message: str) -> None:
    """Writes to standard error, which leaves standard output to the results."""
    print(printable(message, keep="\n"), file=sys.stderr, flush=True)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"
