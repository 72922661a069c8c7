"""Which operator to try next: each gets time in proportion to what it has lately gained."""

from collections.abc import Sequence

import numpy as np

MEMORY = 0.93  # per try
EFFORT_UPDATE = 0.3
FIRST_REWARD = 0.2
LEAST_REWARD = 0.01  # keeps every operator in use
FIRST_EFFORT = 0.1  # seconds
LEAST_EFFORT = 0.01


class Selector:
    def __init__(self, operators: int) -> None:
        self.rewards = np.full(operators, FIRST_REWARD)
        self.efforts = np.full(operators, FIRST_EFFORT)

    def draw(self, rng: np.random.Generator, are_due: Sequence[bool]) -> int:
        chances = np.array(are_due) * (self.rewards + LEAST_REWARD) / (self.efforts + LEAST_EFFORT)
        return int(rng.choice(len(chances), p=chances / chances.sum()))

    def in_time(self, are_due: Sequence[bool], seconds: float) -> list[bool]:
        """Those that should end within this time, or else the quickest."""
        return (np.array(are_due) & (self.efforts <= max(seconds, self.efforts[list(are_due)].min()))).tolist()

    def learn(self, operator: int, reward: float, effort: float) -> None:
        self.rewards[operator] += (1 - MEMORY) * (reward - self.rewards[operator])
        self.efforts[operator] += EFFORT_UPDATE * (effort - self.efforts[operator])
