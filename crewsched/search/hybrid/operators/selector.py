"""Which operator to try next. Each is owed time in proportion to its promise and to what it has lately gained in it."""

import math
from collections.abc import Sequence

import numpy as np

from crewsched.kernel.data.records import Array
from crewsched.search.states import State

# Seconds, as `effort` counts them.
MEMORY = 12.0  # of an operator's own work
CREDIT = 0.5  # for which each is taken to have done as well as the best, so that none goes out of use
MOST_OWED = 3.0
FIRST_EFFORT = 0.1
LEAST_EFFORT = 0.01
EFFORT_UPDATE = 0.5
MARGIN = 1.2  # on an operator's time: a hurried try makes it look quicker than it is
LEAST_RATE = 1e-9


class Selector:
    """Promises are by operator: 1 as a rule, and 0 for one that has nothing to work on."""

    def __init__(self, name: str, operators: Sequence[str]) -> None:
        self.name = name
        self.efforts = np.full(len(operators), FIRST_EFFORT)  # of one try
        self.rewards = np.zeros(len(operators))  # a total that fades, as does `spent`
        self.spent = np.zeros(len(operators))
        self.owed = np.zeros(len(operators))

    def choose(self, promises: Array, seconds: float | None) -> int:
        """Of those that should end within this time, or else the quickest: one that is cut short is wasted."""
        may_start = promises > 0
        if seconds is not None:
            may_start &= self.efforts <= max(seconds / MARGIN, self.efforts[may_start].min())
        return int(np.where(may_start, self.owed + LEAST_EFFORT * promises, -np.inf).argmax())

    def learn(self, promises: Array, operator: int, reward: float, effort: float) -> None:
        self.efforts[operator] += EFFORT_UPDATE * (effort - self.efforts[operator])
        effort += LEAST_EFFORT
        kept = math.exp(-effort / MEMORY)
        self.rewards[operator] = kept * self.rewards[operator] + reward
        self.spent[operator] = kept * self.spent[operator] + effort
        best_rate = max(LEAST_RATE, (self.rewards / (self.spent + CREDIT)).max())
        shares = promises * (self.rewards + CREDIT * best_rate) / (self.spent + CREDIT)
        self.owed[operator] -= effort
        self.owed[:] = np.minimum(self.owed + effort * shares / shares.sum(), MOST_OWED)

    def state(self) -> State:
        return {self.name: np.concatenate([self.rewards, self.efforts, self.spent, self.owed])}

    def restore(self, state: State) -> None:
        self.rewards, self.efforts, self.spent, self.owed = state[self.name].reshape(4, -1).copy()
