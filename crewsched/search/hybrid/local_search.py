"""One run of the annealer from a temperature down to a legal roster."""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.layout import Lines, Problem
from crewsched.kernel.records import Array
from crewsched.model.timer import Timer
from crewsched.search.hybrid.annealing import anneal, make_legal
from crewsched.search.hybrid.annealing_state import ON_CALL, RELIEVE, index_lines, new_annealing_state
from crewsched.search.hybrid.weighing import new_weighing
from crewsched.search.hybrid.weights import Weights, set_weights
from crewsched.search.routing import new_router

# Temperatures and weights are shares of the cost of a duty.
LAST_TEMPERATURE = 0.01
FROZEN = 1e-6  # not 0, so that a move that changes nothing is still made
FIRST_PENALTY_WEIGHT = 0.12
LAST_PENALTY_WEIGHT = 2.4
WEIGHT_PER_TEMPERATURE = 2  # a hot start needs a higher first weight
WEIGHT_FALL = 0.97  # of a legal member's penalty weight, each round
FALLS_UNTIL = 0.7  # less and less, until this share of the run
# For lines that still break a rule at the end.
OVERTIME_CALLS = 30
OVERTIME_WEIGHT_RISE = 1.3
OVERTIME_HASTE = 6  # calls that one counts for, once time is up
MILD_HOURS_WEIGHT = 0.025  # on a squared hour: above this, rules and seats gain weight too, and it runs warmer
PENALTY_PER_TEMPTATION = 3
HOURS_IN_A_TRADE = 4
SHIFT_SHARING_WEIGHT = 0.01
SHIFT_AGAINST_SEAT = 0.6  # the weight of an on-call place
CALLS_PER_TANGENT = 8
MEMBERS_PER_CALL = 40  # a small neighbourhood gets several rounds in one call

# How often each of MOVES is tried, and about how long each takes.
SWAPPING = (0.5, 0.5, 0.005, 0.001, 0.001, 0.1, 0.003)
ROUTING = (0.5, 0.3, 0.01, 0.03, 0.03, 0.1, 0.03)
RELIEVING = (0.5, 0.5, 0.005, 0.001, 0.003, 0.1, 0.012)
MICROSECONDS = (0.1, 0.4, 0.2, 10, 30, 0.5, 30)


class Cooling(NamedTuple):
    temperature: float
    rounds: int
    moves: tuple[float, ...] = SWAPPING
    least_penalty_weight: float = 0.0


SETTLE = Cooling(0.05, 60)  # cool enough to leave good trips whole while they are passed between members


class LocalSearch:
    def __init__(self, problem: Problem, home_lines: Lines, duty_cost: float, rng: Array) -> None:
        self.problem = problem
        self.home_lines = home_lines
        self.duty_cost = duty_cost
        self.annealing = new_annealing_state(problem, rng, new_weighing(problem, SHIFT_SHARING_WEIGHT * duty_cost))
        self.weights = Weights()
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
        self.reweigh()

    def reweigh(self) -> None:
        """Bring the tangents to the lines as they now are."""
        set_weights(self.problem, self.annealing.weighing, self.annealing.lines, self.weights)

    def run(self, cooling: Cooling, timer: Timer) -> Lines:
        """Cool over the cooling's rounds or the timer's time, whichever is less. Returns the state's own lines."""
        annealing = self.annealing
        control = self.control
        chances = np.array(cooling.moves)
        chances[ON_CALL] *= len(self.problem.shifts) > 0
        chances[RELIEVE] *= any(self.weights) or control["forces_shifts"]
        control["shares"] = np.cumsum(chances) / np.cumsum(chances)[-1]
        step = max(1, MEMBERS_PER_CALL // max(1, int(control["active_count"])))  # another type compiles anew
        done = 0
        overtime = 0
        while control["active_count"] and overtime < OVERTIME_CALLS:
            # In whole rounds, so that a clock with time to spare has no say and the run can be replayed.
            progress = min(1.0, max(done, int(timer.progress * cooling.rounds)) / cooling.rounds)
            if progress == 1:
                if not annealing.lines["violation_penalty"].any():
                    break
                overtime += OVERTIME_HASTE if timer.is_up else 1
            if done // step % CALLS_PER_TANGENT == CALLS_PER_TANGENT - 1:
                self.reweigh()
            self._set_conditions(cooling, progress, overtime)
            np.maximum(annealing.penalty_weights, control["least_penalty_weight"], out=annealing.penalty_weights)
            anneal(self.problem, annealing, self.router, self.prices, self.home_lines, step)
            done += step
        make_legal(self.problem, annealing.lines, self.home_lines, annealing.trials)
        return annealing.lines

    def _set_conditions(self, cooling: Cooling, progress: float, overtime: int) -> None:
        control = self.control
        temperature = cooling.temperature
        first_weight = max(FIRST_PENALTY_WEIGHT, WEIGHT_PER_TEMPERATURE * temperature)
        weights = self.annealing.weighing.weights
        stakes = max(1.0, (weights["balance"] + weights["hours"]) / (MILD_HOURS_WEIGHT * self.duty_cost))
        cooled = temperature * (LAST_TEMPERATURE / temperature) ** progress
        control["temperature"] = FROZEN if control["is_polishing"] else stakes**0.5 * self.duty_cost * cooled
        weight = max(first_weight * (LAST_PENALTY_WEIGHT / first_weight) ** progress, cooling.least_penalty_weight)
        weight *= OVERTIME_WEIGHT_RISE**overtime
        # A violation must outweigh what it could win in requests or hours, or it is never given up.
        temptation = max(weights["request"], HOURS_IN_A_TRADE**2 * (weights["balance"] + weights["hours"]))
        control["least_penalty_weight"] = max(stakes * self.duty_cost * weight, PENALTY_PER_TEMPTATION * temptation)
        control["seat_weight"] = stakes * self.problem.terms["empty_seat"]
        control["shift_weight"] = SHIFT_AGAINST_SEAT * control["seat_weight"]
        control["weight_fall"] = WEIGHT_FALL ** max(0.0, 1 - progress / FALLS_UNTIL)
