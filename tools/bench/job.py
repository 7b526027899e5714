"""What every section is given, and what it gives back."""

from dataclasses import dataclass, field

from .inputs import PREFIX_EPOCHS, WARM_UP_EPOCHS


class WrongResult(Exception):
    """The code measured did not do its work, so its figures would mean nothing."""


@dataclass(frozen=True)
class Job:
    epochs: list[bytes]
    peers: dict[str, bytes] = field(default_factory=dict)  # source by module name
    period_ms: int = 20
    quick: bool = False

    @property
    def warm_up(self) -> bytes:
        return b"".join(self.epochs[:WARM_UP_EPOCHS])

    @property
    def whole(self) -> list[bytes]:
        return self.epochs[WARM_UP_EPOCHS:]

    @property
    def prefix(self) -> list[bytes]:
        return self.whole[:PREFIX_EPOCHS]


@dataclass
class Table:
    columns: list[str]
    method: str
    rows: list[list[str]] = field(default_factory=list)

    def add(self, *cells: object) -> None:
        self.rows.append([str(cell) for cell in cells])

    def markdown(self) -> str:
        widths = [max(map(len, column)) for column in zip(self.columns, *self.rows)]
        rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
        lines = []
        for label, *figures in (self.columns, rule, *self.rows):
            cells = [label.ljust(widths[0]), *map(str.rjust, figures, widths[1:])]
            lines.append(f"| {' | '.join(cells)} |")
        return "\n".join(lines)
