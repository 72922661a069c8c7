"""A budget of wall-clock time, which may be unlimited."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

INSTANT = 1e-9  # seconds


class Timer:
    def __init__(self, seconds: float | None, within: "Timer | None" = None) -> None:
        """This timer and its `part`s also expire when `within` does, whose limit may be set later."""
        self.within = within
        self.restart(seconds)

    @staticmethod
    def since(began: float) -> "Timer":
        """A timer with no limit yet, which started at this reading of the monotonic clock."""
        timer = Timer(None)
        timer.began = began
        return timer

    def restart(self, seconds: float | None) -> None:
        self.began = time.monotonic()
        self.seconds = seconds

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.began

    @property
    def left(self) -> float | None:
        own = None if self.seconds is None else max(0.0, self.seconds - self.elapsed)
        outer = self.within.left if self.within else None
        return own if outer is None or (own is not None and own < outer) else outer

    @property
    def is_up(self) -> bool:
        return self.left == 0

    @property
    def progress(self) -> float:
        """From 0 to 1; always 0 without a limit."""
        return 0.0 if self.seconds is None else min(1.0, self.elapsed / max(self.seconds, INSTANT))

    def part(self, share: float, least: float = 0.0) -> "Timer":
        """A timer for this share of what is left."""
        left = self.left
        return Timer(None if left is None else max(share * left, least), self.within)

    @contextmanager
    def paused(self) -> Iterator[None]:
        since = time.monotonic()
        yield
        self.began += time.monotonic() - since
