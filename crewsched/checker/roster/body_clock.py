"""Acclimatisation (RBAC 117.5): which clock a member's body keeps, followed from one work to the next."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from crewsched.checker.roster.works import Work
from crewsched.model.clocks import zones_in
from crewsched.model.rules import FAR_ZONES, STAYS_ACCLIMATISED, Rules


class Body(NamedTuple):
    """A member's state in one work."""

    place: str  # the airport whose clock their body keeps at the report
    is_acclimatised: bool = True  # at the report
    ends_acclimatised: bool = True


@dataclass
class BodyClock:
    rules: Rules
    standard_time_at: Callable[[str], int]
    place: str  # of the last acclimatisation
    is_acclimatised: bool = True
    left_at: float = -math.inf  # the last report made there
    farthest: int = 0  # the zones east of it, or west if negative, that the member has been since
    released: int = 0

    def follow(self, work: Work) -> Body:
        if self.farthest and work.start - self.released >= self.rules.time_to_adapt(self.farthest):
            self.place = work.origin
            self.is_acclimatised = True
        self._pass(work.origin, work.report)
        place = self.place
        was_acclimatised = self.is_acclimatised
        if was_acclimatised and place == work.origin:
            self.left_at = work.report
        self._pass(work.destination, work.end)
        self.released = work.end
        return Body(place, was_acclimatised, self.is_acclimatised)

    def _pass(self, airport: str, minute: int) -> None:
        """A report or a release. Coming home does not acclimatise one who is unacclimatised: only free time does."""
        zones = zones_in(self.standard_time_at(airport) - self.standard_time_at(self.place))
        if self.is_acclimatised and abs(zones) < FAR_ZONES:
            self.place = airport
            self.farthest = 0
        else:
            self.is_acclimatised &= minute - self.left_at < STAYS_ACCLIMATISED
            self.farthest = max(self.farthest, zones, key=abs)
