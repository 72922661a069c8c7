"""When a search ends: at a limit, or because it has done enough."""

from collections.abc import Sequence

from crewsched.checker.objectives.declarations import Objectives, priorities, traded
from crewsched.islands.records import Records
from crewsched.model.settings import Stop
from crewsched.model.timer import Timer
from crewsched.results.run import Bound

SHORTEST_EPOCH = 0.2  # seconds
# A roster is news unless an earlier one comes within these shares of it, in every objective.
COST_STEP = 5e-4
OTHER_STEP = 0.03
# The front has settled once there has been no news for this share of the time so far, and for at least these seconds.
PATIENCE = 0.3
LEAST_PATIENCE = 10.0
REPLAN_PATIENCE = 3.0  # a planner is waiting, and few lines are in play


class StopRule:
    """Made as the search begins. `kept_back` are the seconds for polishing."""

    def __init__(self, stop: Stop, records: Records, kept_back: float, is_replan: bool) -> None:
        self.stop = stop
        self.records = records
        self.kept_back = kept_back
        self.watch = FrontWatch(is_replan)
        self.searching = Timer(None)

    @property
    def seconds_left(self) -> float | None:
        left = self.records.timer.left
        return None if left is None else left - self.kept_back

    def reason(self) -> str | None:
        """The run's `stopped_by`, if it must stop now."""
        stop = self.stop
        now = self.records.now
        reports = self.records.reports.values()
        if stop.generations and self.records.generation >= stop.generations:
            return "generations"
        stale_for = min(report.generation - report.improved_at for report in reports)
        if stop.stagnation and (now.is_between_epochs or not stop.generations) and stale_for >= stop.stagnation:
            return "stagnation"
        if is_within_gap(now.best[0].objectives, now.bound, stop.gap):
            return "gap"
        self.watch.see([each.objectives for each in now.best], self.searching.elapsed)
        has_no_limit = not (stop.seconds or stop.generations)
        is_proving = any(report.is_proving for report in reports)
        if has_no_limit and not is_proving and self.watch.has_settled(self.searching.elapsed):
            return "settled"
        return "time" if self.seconds_left is not None and self.seconds_left < SHORTEST_EPOCH else None


def is_within_gap(cheapest: Objectives, bound: Bound | None, gap: float | None) -> bool:
    return bound is not None and gap is not None and cheapest.score - bound.score <= gap * abs(cheapest.score)


class FrontWatch:
    """Small gains add up to news, since the front is compared with the one that was the last news."""

    def __init__(self, is_replan: bool) -> None:
        self.least_patience = REPLAN_PATIENCE if is_replan else LEAST_PATIENCE
        self.front: Sequence[Objectives] = ()
        self.news_at = 0.0

    def see(self, front: Sequence[Objectives], seconds: float) -> None:
        """`seconds` are those of the search so far."""
        if not all(any(_comes_near(old, new) for old in self.front) for new in front):
            self.front = [*(old for old in self.front if priorities(old) == priorities(front[0])), *front]
            self.news_at = seconds

    def has_settled(self, seconds: float) -> bool:
        return seconds - self.news_at >= max(self.least_patience, PATIENCE * seconds)


def _comes_near(old: Objectives, new: Objectives) -> bool:
    steps = [COST_STEP, *[OTHER_STEP] * (len(traded(new)) - 1)]
    is_near = all(own <= theirs + step * abs(theirs) for own, theirs, step in zip(traded(old), traded(new), steps))
    return is_near and priorities(old) <= priorities(new)
