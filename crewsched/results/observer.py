"""How a run tells its caller what it is doing."""

from crewsched.checker.objectives.declarations import Objectives


class Observer:
    """The base class ignores every message."""

    def note(self, text: str) -> None:
        """Something that the user should know."""

    def stage(self, text: str) -> None:
        """The run begins a new stage."""

    def searching(self, seconds_left: float | None, generations: int | None) -> None:
        """The search begins, with these limits."""

    def discount(self, seconds: float) -> None:
        """So many of the seconds since `searching` do not count against the time limit."""

    def progress(self, generation: int, best: Objectives) -> None:
        """An island has reported."""
