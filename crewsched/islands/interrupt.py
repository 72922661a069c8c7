"""Ctrl-C and SIGTERM as a flag, so that a run stops where its state is whole and can still write its rosters."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from crewsched.model.timer import Timer

SECONDS_TO_CLOSE = 6  # allowed for checking and writing the rosters after a signal
SECONDS_TO_INSIST = 15  # until then a second signal changes nothing: wrappers often pass one on twice


class Interrupt:
    """Takes over only those signals that would raise KeyboardInterrupt."""

    def __init__(self) -> None:
        self.timer = Timer(None)  # started by the signal: the time that is left for writing
        self.raises = False
        self.taken = set[signal.Signals]()

    @property
    def is_set(self) -> bool:
        return self.timer.seconds is not None

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            numbers = (signal.SIGINT, signal.SIGTERM)
            self.taken = {number for number in numbers if signal.getsignal(number) is signal.default_int_handler}
        for number in self.taken:
            signal.signal(number, self._receive)
        return self

    def __exit__(self, *error: object) -> None:
        for number in self.taken:
            signal.signal(number, signal.default_int_handler)

    @contextmanager
    def at_once(self) -> Iterator[None]:
        """In this block a signal raises KeyboardInterrupt. For long work that has no result to save yet."""
        try:
            self.raises = True
            self.check()
            yield
        finally:
            self.raises = False

    def set(self) -> None:
        if not self.is_set:
            self.timer.restart(SECONDS_TO_CLOSE)

    def check(self) -> None:
        if self.is_set:
            raise KeyboardInterrupt

    def _receive(self, *_: object) -> None:
        self.set()
        if self.raises or self.timer.elapsed > SECONDS_TO_INSIST:
            self.raises = False
            raise KeyboardInterrupt
