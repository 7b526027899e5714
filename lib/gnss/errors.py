"""The library's exceptions. A bad argument is a plain ValueError."""


class Error(Exception):
    """Base of everything the library raises about a module or a file."""


class Timeout(Error):
    """The module stayed silent, or gave no fix in time."""


class Unsupported(Error):
    """This module cannot do that."""


class CommandError(Error):
    """The module refused. `args` is (meaning in words, the module's code or None)."""

    @property
    def code(self) -> "int | None":
        return self.args[1]

    def __str__(self) -> str:
        return self.args[0] if self.code is None else "%s (code %d)" % self.args


def require(ok: object, name: str, value: object) -> None:
    """For the library's own checks of an argument. The words stay out of RAM until one fails."""
    if not ok:
        from ._arguments import error

        raise error(name, value)
