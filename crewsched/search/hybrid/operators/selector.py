"""Which operator to try next. Each is owed time in proportion to what it has lately gained in a second."""

import math

import numpy as np

from crewsched.kernel.data.records import Array
from crewsched.model.tuning import Selection
from crewsched.search.states import State

# Seconds, as `effort` counts them.
MOST_OWED = 3.0
FIRST_EFFORT = 0.1
LEAST_EFFORT = 0.01
EFFORT_UPDATE = 0.5  # the weight of the latest try in an operator's mean time
MARGIN = 1.2  # a safety factor on an operator's time: a hurried try makes it look quicker than it is
LEAST_RATE = 1e-9


class Experience:
    """What each operator has lately gained, and in how many seconds. Both totals fade."""

    def __init__(self, operators: int, figures: Selection) -> None:
        self.figures = figures
        self.rewards = np.zeros(operators)
        self.spent = np.zeros(operators)

    def learn(self, operator: int, reward: float, effort: float) -> None:
        kept = math.exp(-effort / self.figures.memory)
        self.rewards[operator] = kept * self.rewards[operator] + reward
        self.spent[operator] = kept * self.spent[operator] + effort

    def promise(self, presumed: Array | float = 1.0) -> Array:
        """By operator: its gain per second, as a share of the best one's.

        Each is credited with `credit` seconds at the share that is `presumed`, so that none goes out of use.
        """
        credit = self.figures.credit
        best_rate = max(LEAST_RATE, (self.rewards / (self.spent + credit)).max())
        rates = (self.rewards + credit * presumed * best_rate) / (self.spent + credit)
        return rates / rates.max()


class Selectors:
    """An operator that serves one elite may be useless to another, so each elite has its own account.

    It starts from what all of them have found. `shares` are by operator: the config's factor on its time, or 0 if it
    has nothing to work on.
    """

    def __init__(self, elites: int, operators: int, figures: Selection) -> None:
        self.common = Experience(operators, figures)
        self.own = [Experience(operators, figures) for _ in range(elites)]
        self.efforts = np.full(operators, FIRST_EFFORT)  # of one try
        self.owed = np.zeros((elites, operators))

    def choose(self, elite: int, shares: Array, seconds: float | None) -> int:
        """The operator whose next try is soonest paid for, of those that should end in time. Else the quickest."""
        may_start = shares > 0
        if seconds is not None:
            may_start &= self.efforts <= max(seconds / MARGIN, self.efforts[may_start].min())
        waits = (self.efforts / 2 + LEAST_EFFORT - self.owed[elite]) / np.maximum(
            self._claims(elite, shares), LEAST_RATE
        )
        return int(np.where(may_start, waits, np.inf).argmin())

    def learn(self, elite: int, shares: Array, operator: int, reward: float, effort: float) -> None:
        self.efforts[operator] += EFFORT_UPDATE * (effort - self.efforts[operator])
        effort += LEAST_EFFORT
        for experience in (self.common, self.own[elite]):
            experience.learn(operator, reward, effort)
        claims = self._claims(elite, shares)
        owed = self.owed[elite]
        owed[operator] -= effort
        owed[:] = np.minimum(owed + effort * claims / claims.sum(), MOST_OWED)

    def state(self) -> State:
        totals = [each for known in (self.common, *self.own) for each in (known.rewards, known.spent)]
        return {"selectors": np.concatenate([self.efforts, *totals]), "selectors.owed": self.owed.ravel().copy()}

    def restore(self, state: State) -> None:
        """The aims are dealt anew when islands join, so the state may have more elites or fewer."""
        self.efforts[:], *totals = state["selectors"].reshape(-1, len(self.efforts))
        for known, rewards, spent in zip((self.common, *self.own), totals[::2], totals[1::2]):
            known.rewards[:] = rewards
            known.spent[:] = spent
        for own, stored in zip(self.owed, state["selectors.owed"].reshape(-1, len(self.efforts))):
            own[:] = stored

    def _claims(self, elite: int, shares: Array) -> Array:
        return shares * self.own[elite].promise(self.common.promise())
