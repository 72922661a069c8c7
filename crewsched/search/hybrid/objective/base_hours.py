"""How far each group's hours are from its fair share, and what an aim would pay to move them between bases."""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import NONE, SEATS, Lines, Problem
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.trips import Trips
from crewsched.model.horizon import HOUR
from crewsched.pairing.fair_hours import FairHours
from crewsched.search.hybrid.objective.line_objective import Weighing

DAMPING = 0.5  # a factor on the tangent's weight, which overrates a large step
# The largest share of a group's excess hours that one window moves. If a few days had to even out the whole month,
# they would get dear trips, and more of them than a base can fly.
PORTION = 0.3
WHOLE_PORTION = 0.11  # of the whole crew's excess: a larger step would pass over alternatives


class BaseHours(NamedTuple):
    weight: float  # on a member's squared hours from their share
    excess: Array  # by group: its members' mean hours above their shares
    shares: Array  # by member
    group_of: Array
    portion: float = PORTION

    @property
    def prices(self) -> Array:
        """By group: the price of a block hour."""
        return 2 * self.weight * self.excess

    @property
    def fair(self) -> FairHours | None:
        """The targets for a window, set so that its prices on hours start at `prices`."""
        targets = self.shares + (1 - self.portion) * self.excess[self.group_of]
        return FairHours(self.weight / self.portion, targets) if self.weight else None

    def for_share(self, share: float) -> "BaseHours":
        """A copy with the portion for a window that moves the hours of this share of the crew."""
        return self._replace(portion=min(PORTION, WHOLE_PORTION / share))

    def of_teams(self, problem: Problem, trips: Trips) -> "BaseHours":
        """Give each group of captains the mean excess of all who fly with them. `trips` are a whole roster's."""
        operated = trips.legs % SEATS > 0
        flights, seats = np.divmod(trips.legs[operated], SEATS)
        groups = self.group_of[trips.holders[trips.numbers[operated]]]
        leads = np.full(len(problem.flights), NONE)
        is_lead = seats == problem.run["lead_seat"]
        leads[flights[is_lead]] = groups[is_lead]
        is_led = leads[flights] != NONE
        leads = leads[flights[is_led]]
        blocks = problem.flights["block"][flights[is_led]]
        flown = np.bincount(leads, blocks, len(self.excess))
        totals = np.bincount(leads, blocks * self.excess[groups[is_led]], len(self.excess))
        excess = np.where(flown > 0, totals / np.maximum(flown, 1), self.excess)
        return self._replace(excess=excess, shares=self.shares + (self.excess - excess)[self.group_of])


def base_hours(problem: Problem, group_of: Array, weighing: Weighing, lines: Lines) -> BaseHours:
    """Each group's excess hours. `weighing` must be set for these lines."""
    shares = weighing.shares["hours"].copy()
    excess = (lines["block"] / HOUR - shares) * (problem.members["days_available"] > 0)
    weight = DAMPING * float(weighing.weights["hours"])
    return BaseHours(weight, np.bincount(group_of, excess) / np.bincount(group_of), shares, group_of)
