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


class Selector:
    """`shares` are by operator: the config's factor on its time, or 0 if it has nothing to work on."""

    def __init__(self, name: str, efforts: Array, figures: Selection) -> None:
        """`efforts` are by operator, for one try. An island's selectors share that array."""
        operators = len(efforts)
        self.name = name
        self.figures = figures
        self.efforts = efforts
        self.rewards = np.zeros(operators)  # a total that fades, as does `spent`
        self.spent = np.zeros(operators)
        self.owed = np.zeros(operators)

    def choose(self, shares: Array, seconds: float | None) -> int:
        """The most owed operator of those that should end in time, or else the quickest: a try cut short is wasted."""
        may_start = shares > 0
        if seconds is not None:
            may_start &= self.efforts <= max(seconds / MARGIN, self.efforts[may_start].min())
        return int(np.where(may_start, self.owed + LEAST_EFFORT * shares, -np.inf).argmax())

    def would_rather_wait(self, seconds: float) -> bool:
        """Is the most owed operator one that would not end in this time?"""
        return bool(MARGIN * self.efforts[self.owed.argmax()] > seconds)

    def learn(self, shares: Array, operator: int, reward: float, effort: float) -> None:
        self.efforts[operator] += EFFORT_UPDATE * (effort - self.efforts[operator])
        effort += LEAST_EFFORT
        kept = math.exp(-effort / self.figures.memory)
        self.rewards[operator] = kept * self.rewards[operator] + reward
        self.spent[operator] = kept * self.spent[operator] + effort
        # Each operator is credited with `credit` seconds at the best rate, so that none goes out of use.
        credit = self.figures.credit
        best_rate = max(LEAST_RATE, (self.rewards / (self.spent + credit)).max())
        claims = shares * (self.rewards + credit * best_rate) / (self.spent + credit)
        self.owed[operator] -= effort
        self.owed[:] = np.minimum(self.owed + effort * claims / claims.sum(), MOST_OWED)

    def state(self) -> State:
        return {self.name: np.concatenate([self.rewards, self.efforts, self.spent, self.owed])}

    def restore(self, state: State) -> None:
        if self.name in state:  # the aims are dealt anew when islands join
            self.rewards, self.efforts[:], self.spent, self.owed = state[self.name].reshape(4, -1).copy()
