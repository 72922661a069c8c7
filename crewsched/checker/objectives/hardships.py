"""The parts of `delay_risk` and `strain`, and how requests fared, by member and for a whole roster."""

from collections.abc import Sequence
from typing import NamedTuple

from crewsched.checker.objectives.delay_risk import risks_of
from crewsched.checker.objectives.requests import is_poorly_served
from crewsched.checker.objectives.strain import strain_of
from crewsched.checker.roster.timeline import Timeline
from crewsched.model.costs import Costs

DECIMALS = 3


class Hardships(NamedTuple):
    delay_risk: float
    connection_risk: float
    duty_risk: float
    rest_risk: float
    strain: float
    backward_starts: float
    airport_swaps: float
    broken_days_off: float
    missing_weekends: float
    sleepy_landings: float
    poorly_served: float

    def rounded(self, decimals: int = DECIMALS) -> "Hardships":
        return Hardships(*(round(each, decimals) for each in self))


PARTS = tuple(name for name in Hardships._fields if name not in ("delay_risk", "strain"))


def hardships_of(timeline: Timeline, costs: Costs) -> Hardships:
    risks = risks_of(timeline, costs.delays).values()
    strain = strain_of(timeline)
    return Hardships._make(
        (sum(risks), *risks, strain.weighted(costs.strain), *strain, int(is_poorly_served(timeline)))
    )


def total_hardships(by_member: Sequence[Hardships]) -> Hardships:
    return Hardships._make(sum(each[part] for each in by_member) for part in range(len(Hardships._fields))).rounded()
