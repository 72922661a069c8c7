"""Which operator to try next: each gets time in proportion to what it has lately gained."""

import numpy as np

MEMORY = 0.93  # per try
FIRST_REWARD, LEAST_REWARD = 0.2, 0.01  # the second keeps every operator in use
LEAST_EFFORT = 0.01


class Selector:
    def __init__(self, operators: int) -> None:
        self.rewards, self.efforts = np.full(operators, FIRST_REWARD), np.full(operators, 0.1)

    def draw(self, rng: np.random.Generator) -> int:
        chances = (self.rewards + LEAST_REWARD) / (self.efforts + LEAST_EFFORT)
        return int(rng.choice(len(chances), p=chances / chances.sum()))

    def learn(self, operator: int, reward: float, effort: float) -> None:
        """`reward` is from 0 to 1."""
        self.rewards[operator] += (1 - MEMORY) * (reward - self.rewards[operator])
        self.efforts[operator] += 0.3 * (effort - self.efforts[operator])
