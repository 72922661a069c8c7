"""One run of the annealer on a walk, from a temperature down to a legal roster."""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.layout import SEATS, Array, Problem
from crewsched.model.roster import EMPTY_SEAT_COST
from crewsched.model.timer import Timer
from crewsched.search.hybrid.annealing import anneal, make_legal
from crewsched.search.hybrid.walk import index_lines, new_walk
from crewsched.search.routing import new_router

# Temperatures and prices are shares of the cost of an idle duty.
LAST_TEMPERATURE = 0.01
FIRST_BREACH_PRICE, LAST_BREACH_PRICE = 0.12, 2.4
PRICE_FALL, FALLS_UNTIL = 0.97, 0.7  # a legal member's price falls by this much a round, less and less until then
OVERTIME_CALLS, OVERTIME_PRICE_RISE = 30, 1.3  # for lines that are still in breach at the end
MILD_BALANCE_WEIGHT = 0.025  # above this, rules and seats gain weight too, and the walk runs warmer
MEMBERS_PER_CALL = 40  # a small focus gets several rounds in one call

# How often each of walk.MOVES is tried, and about how long each takes.
SWAPPING = (0.5, 0.5, 0.005, 0.001, 0.001)
ROUTING = (0.5, 0.3, 0.01, 0.03, 0.03)
MICROSECONDS = (0.1, 0.4, 0.2, 10, 30)


class Schedule(NamedTuple):
    temperature: float
    rounds: int
    moves: tuple[float, ...] = SWAPPING


class LocalSearch:
    def __init__(self, problem: Problem, home_lines: Array, duty_cost: float, rng: Array) -> None:
        self.problem, self.home_lines, self.duty_cost = problem, home_lines, duty_cost
        self.walk, self.router = new_walk(problem, rng), new_router(problem)
        self.state = self.walk.state[0]
        self.prices = np.zeros(len(problem.need))

    @property
    def effort(self) -> float:
        """Roughly the seconds spent so far, but counted from the work done, so that a run can be replayed."""
        return float(self.state["tries"] @ MICROSECONDS) / 1e6

    def begin(self, lines: Array, members: Array) -> None:
        """Work on a copy of these evaluated lines, and move only these members."""
        walk = self.walk
        walk.lines[:], walk.is_active[:] = lines, False
        walk.active[: len(members)], walk.is_active[members] = members, True
        self.state["active_count"], walk.breach_prices[:] = len(members), FIRST_BREACH_PRICE * self.duty_cost
        index_lines(self.problem, walk)

    def run(self, schedule: Schedule, timer: Timer) -> Array:
        """Cool over the schedule's rounds or the timer's time, whichever is less. Returns the walk's own lines."""
        walk, state = self.walk, self.state
        state["shares"] = np.cumsum(schedule.moves) / sum(schedule.moves)
        state["shares"][-1] = 1
        step, done, overtime = max(1, MEMBERS_PER_CALL // max(1, state["active_count"])), 0, 0
        while state["active_count"] and overtime < OVERTIME_CALLS:
            # In whole rounds, so that a clock with time to spare has no say and the run can be replayed.
            progress = min(1.0, max(done, int(timer.progress * schedule.rounds)) / schedule.rounds)
            if progress == 1:
                if not walk.lines["breach"].any():
                    break
                overtime += 6 if timer.is_up else 1
            self._set_conditions(schedule.temperature, progress, overtime)
            anneal(self.problem, walk, self.router, self.prices, self.home_lines, step)
            done += step
        make_legal(self.problem, walk.lines, self.home_lines, walk.trials)
        return walk.lines

    def _set_conditions(self, temperature: float, progress: float, overtime: int) -> None:
        state, first_price = self.state, max(FIRST_BREACH_PRICE, 2 * temperature)
        stakes = max(1.0, state["balance_weight"] / (MILD_BALANCE_WEIGHT * self.duty_cost))
        state["temperature"] = stakes**0.5 * self.duty_cost * temperature * (LAST_TEMPERATURE / temperature) ** progress
        price = first_price * (LAST_BREACH_PRICE / first_price) ** progress * OVERTIME_PRICE_RISE**overtime
        state["least_breach_price"], state["seat_weight"] = stakes * self.duty_cost * price, stakes * EMPTY_SEAT_COST
        state["price_fall"] = PRICE_FALL ** max(0.0, 1 - progress / FALLS_UNTIL)
        if state["balance_weight"]:
            members, lines = self.problem.members, self.walk.lines
            hours = np.bincount(members["seat"], lines["block"] * members["hours_scale"], SEATS)
            state["mean_hours"] = hours / np.maximum(1, np.bincount(members["seat"], lines["count"] > 0, SEATS))
