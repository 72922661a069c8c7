"""A budget of wall-clock time, which may be unlimited."""

import time


class Timer:
    def __init__(self, seconds: float | None) -> None:
        self.seconds, self.began = seconds, time.monotonic()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.began

    @property
    def left(self) -> float | None:
        return None if self.seconds is None else max(0.0, self.seconds - self.elapsed)

    @property
    def is_up(self) -> bool:
        return self.left == 0

    @property
    def progress(self) -> float:
        """From 0 to 1; always 0 without a limit."""
        return 0.0 if self.seconds is None else min(1.0, self.elapsed / max(self.seconds, 1e-9))

    def part(self, share: float) -> "Timer":
        """A timer for this share of what is left."""
        return Timer(None if self.left is None else share * self.left)
