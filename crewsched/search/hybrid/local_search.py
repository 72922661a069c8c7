"""One run of the annealer from a temperature down to a legal roster."""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.layout import Lines, Problem
from crewsched.kernel.records import Array
from crewsched.model.timer import Timer
from crewsched.search.hybrid.annealing import anneal, make_legal
from crewsched.search.hybrid.annealing_state import index_lines, new_annealing_state
from crewsched.search.measures import mean_hours
from crewsched.search.routing import new_router

# Temperatures and weights are shares of the cost of an idle duty.
LAST_TEMPERATURE = 0.01
FIRST_PENALTY_WEIGHT = 0.12
LAST_PENALTY_WEIGHT = 2.4
WEIGHT_PER_TEMPERATURE = 2  # a hot start needs a higher first weight
WEIGHT_FALL = 0.97  # of a legal member's penalty weight, each round
FALLS_UNTIL = 0.7  # less and less, until this share of the run
# For lines that still break a rule at the end.
OVERTIME_CALLS = 30
OVERTIME_WEIGHT_RISE = 1.3
OVERTIME_HASTE = 6  # calls that one counts for, once time is up
MILD_BALANCE_WEIGHT = 0.025  # above this, rules and seats gain weight too, and the annealing runs warmer
MEMBERS_PER_CALL = 40  # a small neighbourhood gets several rounds in one call

# How often each of MOVES is tried, and about how long each takes.
SWAPPING = (0.5, 0.5, 0.005, 0.001, 0.001)
ROUTING = (0.5, 0.3, 0.01, 0.03, 0.03)
MICROSECONDS = (0.1, 0.4, 0.2, 10, 30)


class Cooling(NamedTuple):
    temperature: float
    rounds: int
    moves: tuple[float, ...] = SWAPPING


SETTLE = Cooling(0.05, 60)  # cool enough to leave good trips whole while they are passed between members


class LocalSearch:
    def __init__(self, problem: Problem, home_lines: Lines, duty_cost: float, rng: Array) -> None:
        self.problem = problem
        self.home_lines = home_lines
        self.duty_cost = duty_cost
        self.annealing = new_annealing_state(problem, rng)
        self.router = new_router(problem)
        self.control = self.annealing.control
        self.prices = np.zeros(len(problem.need))

    @property
    def effort(self) -> float:
        """Roughly the seconds spent so far, but counted from the work done, so that a run can be replayed."""
        return float(self.control["tries"] @ MICROSECONDS) / 1e6

    def begin(self, lines: Lines, members: Array) -> None:
        """Work on a copy of these evaluated lines, and move only these members."""
        annealing = self.annealing
        annealing.lines[:] = lines
        annealing.is_active[:] = False
        annealing.active[: len(members)] = members
        annealing.is_active[members] = True
        self.control["active_count"] = len(members)
        annealing.penalty_weights[:] = FIRST_PENALTY_WEIGHT * self.duty_cost
        index_lines(self.problem, annealing)

    def run(self, cooling: Cooling, timer: Timer) -> Lines:
        """Cool over the cooling's rounds or the timer's time, whichever is less. Returns the state's own lines."""
        annealing = self.annealing
        control = self.control
        control["shares"] = np.cumsum(cooling.moves) / sum(cooling.moves)
        control["shares"][-1] = 1
        step = max(1, MEMBERS_PER_CALL // max(1, control["active_count"]))
        done = 0
        overtime = 0
        while control["active_count"] and overtime < OVERTIME_CALLS:
            # In whole rounds, so that a clock with time to spare has no say and the run can be replayed.
            progress = min(1.0, max(done, int(timer.progress * cooling.rounds)) / cooling.rounds)
            if progress == 1:
                if not annealing.lines["violation_penalty"].any():
                    break
                overtime += OVERTIME_HASTE if timer.is_up else 1
            self._set_conditions(cooling.temperature, progress, overtime)
            anneal(self.problem, annealing, self.router, self.prices, self.home_lines, step)
            done += step
        make_legal(self.problem, annealing.lines, self.home_lines, annealing.trials)
        return annealing.lines

    def _set_conditions(self, temperature: float, progress: float, overtime: int) -> None:
        control = self.control
        first_weight = max(FIRST_PENALTY_WEIGHT, WEIGHT_PER_TEMPERATURE * temperature)
        stakes = max(1.0, control["balance_weight"] / (MILD_BALANCE_WEIGHT * self.duty_cost))
        control["temperature"] = (
            stakes**0.5 * self.duty_cost * temperature * (LAST_TEMPERATURE / temperature) ** progress
        )
        weight = first_weight * (LAST_PENALTY_WEIGHT / first_weight) ** progress * OVERTIME_WEIGHT_RISE**overtime
        control["least_penalty_weight"] = stakes * self.duty_cost * weight
        control["seat_weight"] = stakes * self.problem.terms["empty_seat"]
        control["weight_fall"] = WEIGHT_FALL ** max(0.0, 1 - progress / FALLS_UNTIL)
        if control["balance_weight"]:
            control["mean_hours"] = mean_hours(self.problem, self.annealing.lines)
