"""Which members, and which days, to deal anew."""

import math
from collections.abc import Iterator

import numpy as np

from crewsched.kernel.data.layout import Problem
from crewsched.kernel.data.records import Array
from crewsched.model.horizon import DAY
from crewsched.model.timer import Timer
from crewsched.search.hybrid.local_search.annealer import SETTLE, LocalSearch
from crewsched.search.hybrid.local_search.matching import MOST_MATCHED, match, new_matcher

STINT_DAYS = (2, 16)
NOISE = 0.002  # of the cost of a duty: it lets equal deals through, which open the way to better ones
VIOLATION = 100  # the weight on a violation penalty, in costs of a duty or in the greatest weight, if more
MOST_MENDED = 8  # members with violations in one deal
# Shares of the time that is left.
MENDING_SHARE = 0.4
IMPROVING_SHARE = 0.5
MENDING_TRIES = 40  # failed deals in a row before giving up, for each MOST_MENDED members still to mend
NEAR_CHANCE = 0.7  # that a deal's days hold one of the minutes `around`
ANYWHERE = np.zeros(0)


def pools_of(problem: Problem) -> Array:
    """By member: a pool number, shared by those of one city, rank and fleets, who can mostly trade trips."""
    members = problem.members
    return np.unique(members["peers"][:, 0].astype(np.int64) << 32 | members["base"], return_inverse=True)[1]


def forbid_violations(local: LocalSearch) -> None:
    local.annealing.penalty_weights[:] = VIOLATION * max(local.duty_cost, *local.weights.vector)


class Rematcher:
    """Works on the active members of a local search that has begun. Most deals hold one of the minutes `around`."""

    def __init__(self, local: LocalSearch, rng: np.random.Generator) -> None:
        self.local = local
        self.rng = rng
        self.matcher = new_matcher()
        self.pools = pools_of(local.problem)

    def improve(self, passes: int, timer: Timer, around: Array = ANYWHERE) -> Iterator[None]:
        """In each pass, every member is in one deal."""
        for _ in range(passes):
            for pool in self._active_pools():
                for members in np.array_split(self.rng.permutation(pool), math.ceil(len(pool) / MOST_MATCHED)):
                    if timer.is_up:
                        return
                    self._deal(members, around)
                yield

    def mend(self, timer: Timer, around: Array = ANYWHERE) -> Iterator[None]:
        """Make deals that include members who break a rule, until none does or the deals no longer help."""
        penalties = self.local.annealing.lines["violation_penalty"]
        for pool in self._active_pools():
            stalls = 0
            while not timer.is_up and (left := np.count_nonzero(penalties[pool])):
                if stalls > MENDING_TRIES * math.ceil(left / MOST_MENDED):
                    break
                order = self.rng.permutation(pool)
                mended = order[penalties[order] > 0][:MOST_MENDED]
                self._deal(np.append(mended, order[penalties[order] == 0][: MOST_MATCHED - len(mended)]), around)
                stalls = 0 if np.count_nonzero(penalties[pool]) < left else stalls + 1
                yield

    def _active_pools(self) -> list[Array]:
        forbid_violations(self.local)
        active = np.flatnonzero(self.local.annealing.is_active)
        return [active[self.pools[active] == pool] for pool in np.unique(self.pools[active])]

    def _deal(self, members: Array, around: Array) -> None:
        local = self.local
        problem = local.problem
        width = DAY * math.exp(self.rng.uniform(*np.log(STINT_DAYS)))
        if len(around) and self.rng.random() < NEAR_CHANCE:
            opens = self.rng.choice(around) - width * self.rng.random()
        else:
            opens = self.rng.uniform(problem.run["frozen_until"], problem.calendar["end"]) - width / 2
        noise = NOISE * local.duty_cost * self.rng.random((len(members), len(members)))
        opens = max(opens, problem.run["frozen_until"])
        match(problem, local.annealing, self.matcher, members, int(opens), int(opens + width), noise)


def settled(rematcher: Rematcher, passes: int, timer: Timer, around: Array = ANYWHERE) -> Iterator[None]:
    """Make the lines legal: by deals of whole trips as far as they go, and then by annealing around those left."""
    local = rematcher.local
    yield from rematcher.mend(timer.part(MENDING_SHARE), around)
    yield from rematcher.improve(passes, timer.part(IMPROVING_SHARE), around)
    local.focus(np.flatnonzero(local.annealing.lines["violation_penalty"]), rematcher.rng)
    local.annealing.penalty_weights[:] = 0
    yield from local.steps(SETTLE, timer)
