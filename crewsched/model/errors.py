"""The faults that reach users as a message instead of a traceback."""

KEPT_AT_EACH_END = 400  # characters kept of a long message line, which may quote a cell of any length


def _shortened(line: str) -> str:
    is_long = len(line) > 2.5 * KEPT_AT_EACH_END
    return f"{line[:KEPT_AT_EACH_END]} [...] {line[-KEPT_AT_EACH_END:]}" if is_long else line


class InputError(ValueError):
    """A file or setting is wrong. The message names the place and the cause."""

    def __init__(self, message: str = "") -> None:
        super().__init__("\n".join(map(_shortened, message.split("\n"))))


class NoLegalRosterError(RuntimeError):
    """Some member was given no legal roster. The message names them, and says whether it is proven that none exists."""


class RunFailedError(RuntimeError):
    """An island died on every node where it was started. The message names the node and the cause."""
