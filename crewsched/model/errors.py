"""The faults that reach users as a message instead of a traceback."""


class InputError(ValueError):
    """A file or setting is wrong. The message names the place and the cause."""


class NoLegalRosterError(RuntimeError):
    """Some member cannot be given any legal roster. The message names the member and the cause."""


class RunFailedError(RuntimeError):
    """An island died wherever it was started. The message names the node and the cause."""
