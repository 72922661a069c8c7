"""One run of the annealer from a temperature down to a legal roster."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import REQUESTS_DENIED, Lines, Problem
from crewsched.kernel.data.random import Stream
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.teams import form_teams
from crewsched.kernel.data.trips import Trips, trips_in
from crewsched.model.timer import Timer
from crewsched.search.hybrid.local_search.moves import anneal
from crewsched.search.hybrid.local_search.state import (
    ON_CALL,
    REBUILD_ONE,
    REBUILD_SEVERAL,
    RELIEVE,
    index_lines,
    new_annealing_state,
)
from crewsched.search.hybrid.objective.line_objective import new_weighing
from crewsched.search.hybrid.objective.scalarisation import Weights, set_weights
from crewsched.search.legalise import make_legal
from crewsched.search.routes.router import new_router

# Temperatures and weights are shares of the cost of a duty.
LAST_TEMPERATURE = 0.01
FROZEN = 1e-6  # not 0, so that a move that changes nothing is still made
FIRST_PENALTY_WEIGHT = 0.12
LAST_PENALTY_WEIGHT = 2.4
WEIGHT_PER_TEMPERATURE = 2  # a hot start needs a higher first weight
WEIGHT_FALL = 0.97  # of a legal member's penalty weight, each round
FALLS_UNTIL = 0.7  # the share of the run by which that fall has faded to nothing
# Overtime: extra calls of the annealer, for lines that still break a rule at the end.
OVERTIME_CALLS = 30
OVERTIME_WEIGHT_RISE = 1.3
OVERTIME_HASTE = 6  # once time is up, each call counts as this many
MILD_HOURS_WEIGHT = 0.025  # on a squared hour; a higher weight scales up the temperature, penalties and seat weight
PENALTY_PER_TEMPTATION = 3  # the least penalty weight, in multiples of what a violation could win
HOURS_IN_A_TRADE = 4  # block hours that one trade is assumed to move
SHIFT_SHARING_WEIGHT = 0.01
SHIFT_AGAINST_SEAT = 0.6  # the weight of an open on-call place, as a share of an empty seat's
DAYS_OFF_FOR_A_SEAT = 3  # a re-plan would rather take away this many days off than leave a seat empty
CALLS_PER_TANGENT = 8  # calls of the annealer between two updates of the tangents
HELPERS_PER_MEMBER = 2
HELPERS = 16  # the fewest colleagues that `focus` adds to trade with
MEMBERS_PER_CALL = 40  # a small neighbourhood gets several rounds in one call

# How often each of MOVES is tried.
SWAPPING = (0.5, 0.5, 0.005, 0.001, 0.001, 0.1, 0.003)
ROUTING = (0.5, 0.3, 0.01, 0.03, 0.03, 0.1, 0.03)
RELIEVING = (0.5, 0.5, 0.005, 0.001, 0.003, 0.1, 0.012)
NANOSECONDS = (200, 60, 50)  # for each move, each leg that it evaluates, and each flight that it routes past
SMALL_NETWORK = 150  # flights a day. On a larger network routing moves are slower, and are made rarer in proportion
HOPELESS = 2  # a move is dropped early if a new violation weighs this many duties


class Cooling(NamedTuple):
    temperature: float
    rounds: int
    moves: tuple[float, ...] = SWAPPING
    least_penalty_weight: float = 0.0


SETTLE = Cooling(0.05, 60)  # cool enough to leave good trips whole while they are passed between members


class LocalSearch:
    def __init__(self, problem: Problem, home_lines: Lines, duty_cost: float, rng: Stream) -> None:
        self.problem = problem
        self.home_lines = home_lines
        self.duty_cost = duty_cost
        self.annealing = new_annealing_state(problem, rng, new_weighing(problem, SHIFT_SHARING_WEIGHT * duty_cost))
        self.weights = Weights()
        self.has_plan = False
        self.router = new_router(problem)
        self.control = self.annealing.control
        self.prices = np.zeros(len(problem.need))

    @property
    def effort(self) -> int:
        """Roughly the nanoseconds spent so far, but counted from the work done, so that a run can be replayed."""
        counts = self.control["tries"].sum(), self.control["legs_evaluated"], self.router.query["flights_seen"]
        return int(np.dot(counts, NANOSECONDS))

    def begin(self, lines: Lines, members: Array, plan: Trips | None = None) -> None:
        """Work on a copy of these evaluated lines, and move only these members.

        Crews are kept together as in the `plan`, if the lines have yet to get some of its trips.
        """
        annealing = self.annealing
        annealing.lines[:] = lines
        self.activate(members)
        annealing.penalty_weights[:] = FIRST_PENALTY_WEIGHT * self.duty_cost
        self.control["hopeless"] = np.inf
        index_lines(self.problem, annealing)
        self.has_plan = plan is not None
        if plan is not None:
            form_teams(self.problem, annealing.weighing.teams, plan)
        self.reweigh()

    def narrow(self, seats: Array) -> None:
        """From now on, fill only these seats, given by leg."""
        self.problem = replace(self.problem, need=seats.astype(self.problem.need.dtype))
        index_lines(self.problem, self.annealing)

    def focus(self, members: Array, rng: np.random.Generator, helpers: int = HELPERS) -> None:
        """Keep active only these members, and some of their active colleagues to trade with."""
        active = np.flatnonzero(self.annealing.is_active)
        crew = self.problem.members
        others = np.setdiff1d(
            active[(self.annealing.lines["count"][active] > 0) | (crew["salary"][active] == 0)], members
        )
        others = rng.permutation(others[np.isin(crew["base"][others], crew["base"][members])])
        self.activate(np.append(members, others[: max(helpers, HELPERS_PER_MEMBER * len(members))]))

    def activate(self, members: Array) -> None:
        annealing = self.annealing
        annealing.is_active[:] = False
        annealing.active[: len(members)] = members
        annealing.is_active[members] = True
        self.control["active_count"] = len(members)

    def reweigh(self) -> None:
        """Recompute the tangents and the teams from the current lines."""
        annealing = self.annealing
        set_weights(self.problem, annealing.weighing, annealing.lines, self.weights)
        if self.weights["crew_changes"] and not self.has_plan:
            form_teams(self.problem, annealing.weighing.teams, trips_in(self.problem, annealing.lines))

    def run(self, cooling: Cooling, timer: Timer) -> Lines:
        """Cool over the cooling's rounds or the timer's time, whichever is less. The result is not a copy."""
        deque(self.steps(cooling, timer), maxlen=0)
        return self.annealing.lines

    def steps(self, cooling: Cooling, timer: Timer) -> Iterator[None]:
        annealing = self.annealing
        control = self.control
        chances = np.array(cooling.moves)
        chances[ON_CALL] *= len(self.problem.shifts) > 0 and not timer.is_up  # staffed places take time to write
        chances[RELIEVE] *= self.weights.favours_members or control["forces_shifts"]
        flights_a_day = len(self.problem.flights) / self.problem.calendar["days"]
        chances[[REBUILD_ONE, REBUILD_SEVERAL, RELIEVE]] /= max(1.0, flights_a_day / SMALL_NETWORK)
        control["shares"] = np.cumsum(chances) / np.cumsum(chances)[-1]
        step = max(1, MEMBERS_PER_CALL // max(1, int(control["active_count"])))  # int(): a numpy type would recompile
        done = 0
        overtime = 0
        while control["active_count"] and overtime < OVERTIME_CALLS:
            # Progress counts whole rounds, so that with time to spare the clock has no effect and runs replay.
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
            yield
        make_legal(self.problem, annealing.lines, self.home_lines, annealing.trials)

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
        temptation = max(
            weights["terms"][REQUESTS_DENIED], HOURS_IN_A_TRADE**2 * (weights["balance"] + weights["hours"])
        )
        control["least_penalty_weight"] = max(stakes * self.duty_cost * weight, PENALTY_PER_TEMPTATION * temptation)
        control["hopeless"] = max(HOPELESS * stakes * self.duty_cost, temptation)
        run = self.problem.run
        control["seat_weight"] = stakes * (run["empty_seat"] + DAYS_OFF_FOR_A_SEAT * run["day_off_taken"])
        control["shift_weight"] = SHIFT_AGAINST_SEAT * control["seat_weight"]
        control["weight_fall"] = WEIGHT_FALL ** max(0.0, 1 - progress / FALLS_UNTIL)
