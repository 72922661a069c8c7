"""How a run tells its caller what it is doing."""

from crewsched.checker.objectives.declarations import Objectives


class Observer:
    """This one stays silent."""

    def note(self, text: str) -> None:
        """Something that the user should know."""

    def stage(self, text: str) -> None:
        """What the run turns to now."""

    def searching(self, seconds_left: float | None, generations: int | None) -> None:
        """The search begins, with these limits."""

    def discount(self, seconds: float) -> None:
        """So many of the seconds since then were outside the limit."""

    def progress(self, generation: int, best: Objectives) -> None:
        """An island has reported."""
