"""Lower bounds on any legal roster, from prices at which no trip gains. The categories' bounds add up."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import NO_LIMIT, NONE, Problem
from crewsched.kernel.data.records import Array
from crewsched.kernel.data.trips import NO_TRIPS
from crewsched.model.rules import NIGHT_MINUTES_PER_EXTRA
from crewsched.model.timer import Timer
from crewsched.pairing.column_generation import ColumnGeneration, Scope
from crewsched.pairing.followers import MEMBER_PRICES
from crewsched.pairing.foreign_duties import EARNED
from crewsched.pairing.master_rows import Month
from crewsched.pairing.network import TripNetwork
from crewsched.pairing.penalties import Penalties
from crewsched.pairing.proof import prove
from crewsched.pairing.unsettled import begin_abroad
from crewsched.results.run import Bound

SWEEPS = 25  # of coordinate descent, in a round of column generation
FIRST_ROUNDS = 50  # before the first proof
COLD_ROUNDS = 100  # replaces FIRST_ROUNDS without a roster's trips and prices to start from
COUNTING_ROUNDS = 20  # and when counting unfillable seats
GROWTH = 1.5  # of the rounds, from one proof to the next
MOST_ROUNDS = 3000
# Where among those rounds the exact ones come. The others miss trips with many deadheads, which a dear seat pays for.
FIRST_EXACT = (0.55,)
LATER_EXACT = (0.0, 0.3, 0.6, 0.8)
# Shares of the usual penalty parameter, which falls from the first to the last before each proof.
FIRST_PENALTIES = (1.0, 0.05)
LATER_PENALTIES = (0.4, 0.025)
OVERLONG_GAIN = 0.1  # of the cost of a duty, in the first proof
MOST_STALLS = 2  # stop after this many proofs in a row that gain little
SETTLED = 5e-4  # a proof that raises the bound by less than this share has stalled
SEATS_SETTLED = 0.01  # replaces SETTLED when counting unfillable seats
DEAR = 0.3  # share of an empty seat's price; cheaper seats are left out of the count of unfillable ones

Bounds = list[Bound | None]  # by category


class Relaxation(NamedTuple):
    """The problem that the bound is proven on. Every legal roster is a solution, at no more than its score."""

    problem: Problem
    network: TripNetwork
    must_fly: Array  # by member
    free_legs: Array  # seats that may be filled outside the network, at no more than their credit
    given_pay: float = 0.0  # for pre-assigned work, which every roster costs


def is_provable(relaxation: Relaxation) -> bool:
    return _holds_every_duty(relaxation) and _reports_in_order(relaxation.problem)


def total_of(bounds: Bounds) -> Bound | None:
    """The sum of the categories' bounds, or None until every category has one."""
    known = [each for each in bounds if each]
    if not known or len(known) < len(bounds):
        return None
    return Bound(math.floor(sum(each.score for each in known)), sum(each.empty_seats for each in known))


def stronger(bound: Bound | None, other: Bound | None) -> Bound | None:
    if bound and other:
        return Bound(max(bound.score, other.score), max(bound.empty_seats, other.empty_seats))
    return bound or other


def improving_bounds(relaxation: Relaxation) -> Iterator[Bound | None]:
    """Yield the best bound so far after every small step, until more steps no longer help."""
    if not is_provable(relaxation):
        return
    prover = Prover(relaxation)
    for _ in prover.steps(range(len(prover.bounds))):
        yield total_of(prover.bounds)


class Prover:
    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self.month = Month(relaxation.problem, relaxation.network, relaxation.must_fly, is_relaxed=True)
        self.bounds: Bounds = [None] * self.month.categories.count
        self.dual_offsets = np.zeros(len(self.month.rows))  # a warm start, together with `trips`
        self.trips = NO_TRIPS
        self.seconds = [0.0] * len(self.bounds)  # spent, by category
        self.seconds_for_the_first = math.inf  # of a category's proofs

    def steps(self, categories: Sequence[int]) -> Iterator[None]:
        """The categories take turns, from one proof to the next, so that all have a bound soon."""
        waiting = [(category, self._proofs(category)) for category in categories]
        while waiting:
            category, proofs = waiting.pop(0)
            timer = Timer(None)
            for has_proven in proofs:
                self.seconds[category] += timer.elapsed
                yield
                timer = Timer(None)
                if has_proven:
                    waiting.append((category, proofs))
                    break

    def _proofs(self, category: int) -> Iterator[bool]:
        month = self.month
        given_pay = self.relaxation.given_pay * (category == 0)
        pairing = self._pairing(month, category, month.categories.of_legs == category, self.dual_offsets)
        pairing.offer(self.trips.take(np.isin(month.network.owners["group"][self.trips.owners], pairing.groups)))
        is_warm = self.trips.size > 0
        lack = (month.problem.need - self.trips.seats(month.problem))[pairing.seat_legs]
        penalties = Penalties(pairing, lack * is_warm)
        counted = np.zeros(len(month.problem.need), bool)
        rounds = FIRST_ROUNDS if is_warm else COLD_ROUNDS
        for score in _improving_scores(
            penalties, SETTLED, rounds, lambda: self.seconds[category] / self.seconds_for_the_first
        ):
            if score is not None:
                self._learn(category, Bound(score + given_pay, 0))
            yield score is not None
            is_dear = pairing.seats["price"] > DEAR * month.seat_price
            is_due = (pairing.seats["price"] > month.seat_price / 2) & ~counted[pairing.seat_legs]
            if score is not None and is_due.any():
                counted[pairing.seat_legs[is_dear]] = True
                yield from self._count_seats(category, counted)
                yield True  # end the turn: the other categories' counts are quick, and go before this one's next proof

    def _count_seats(self, category: int, is_counted: Array) -> Iterator[bool]:
        """Count the seats that nobody can fill: the same proof, with no cost but leaving these seats empty."""
        problem, network, must_fly, *_ = self.relaxation
        network = replace(network, stand_ins=_without_costs(network.stand_ins))
        month = Month(_without_costs(problem), network, must_fly, is_relaxed=True)
        pairing = self._pairing(month, category, is_counted, -month.rows["price"])
        pairing.look_far()
        for score in _improving_scores(Penalties(pairing, pairing.seats["demand"]), SEATS_SETTLED, COUNTING_ROUNDS):
            if score is not None:
                self._learn(category, Bound(-math.inf, max(0, math.ceil(score / month.seat_price))))
                if math.ceil(score / month.seat_price) == pairing.seats["demand"].sum():
                    return
            yield False

    def _pairing(self, month: Month, category: int, is_wanted: Array, dual_offsets: Array) -> ColumnGeneration:
        members = np.flatnonzero(month.categories.of_members == category)
        scope = Scope(month.problem.need * is_wanted, members, range(len(month.problem.flights)), month.away(members))
        pairing = ColumnGeneration(month, scope, dual_offsets, np.random.default_rng(0))
        is_free = np.isin(pairing.seat_legs, self.relaxation.free_legs)
        pairing.seats["ceiling"][is_free] = -month.credits(pairing.seat_legs[is_free])
        if len(month.network.foreign) and len(members):
            earned_already = EARNED * begin_abroad(month.problem)[members].sum()
            pairing.master.rows["demand"][pairing.query["foreign_row"]] = -earned_already
        return pairing

    def _learn(self, category: int, bound: Bound) -> None:
        self.bounds[category] = stronger(self.bounds[category], bound)


def _holds_every_duty(relaxation: Relaxation) -> bool:
    """Enumeration stops at MAX_DUTY_LEGS, and at a duty that is too long, so no further leg may make one fit again."""
    rules = relaxation.problem.rules
    flights = relaxation.problem.flights
    heaviest = 1 + 1 / NIGHT_MINUTES_PER_EXTRA
    may_fit_again = False
    if rules["max_duty_all_night"] != NO_LIMIT:
        # With several base clocks, enumeration cannot tell which duties lie wholly at night.
        is_unclear = len(relaxation.problem.other_flights) > 0
        may_fit_again = is_unclear or int(rules["max_duty_all_night"]) * heaviest < rules["max_duty"]
    if len(flights):
        debriefs = flights["release"] - flights["arrival"]
        least_added = np.minimum(flights["min_same_aircraft"], flights["min_change"]) + flights["block"] + debriefs
        may_fit_again |= least_added.min() < debriefs.max() * heaviest
        for crew in np.unique(flights["crew"][flights["crew"] >= 0]):  # a further leg brings a simple crew's limits
            simple = np.minimum(rules["table_duty"][:, 0], rules["max_duty"])
            may_fit_again |= (rules["added_duty"][:, crew].min(axis=1) < simple).any()
    return relaxation.network.is_whole and not may_fit_again


def _reports_in_order(problem: Problem) -> bool:
    """Pricing assumes that a city's later departure reports later. Airports with different briefs can break that."""
    listed = problem.departures != NONE
    reports = problem.flights["report"][problem.departures[listed]]
    cities = problem.flights["origin"][problem.departures[listed]]
    return bool(np.all((np.diff(reports) >= 0) | (np.diff(cities) != 0)))


def _improving_scores(
    penalties: Penalties, settled: float, rounds: int, time_used: Callable[[], float] = float
) -> Iterator[float | None]:
    """After each step: the best score so far if that was a proof, or else None.

    `time_used` is the share that is gone of the time for the first proof's rounds.
    """
    pairing = penalties.pairing
    best = -math.inf
    stalls = 0
    while stalls < MOST_STALLS and rounds < MOST_ROUNDS:
        is_first = best == -math.inf
        is_solved = yield from _settle(penalties, rounds, is_first, time_used if is_first else float)
        score = yield from prove(pairing)
        stalls = stalls + 1 if score <= best + settled * max(abs(score), pairing.month.seat_price) else 0
        best = max(best, score)
        yield best if best > -math.inf else None
        if is_solved and not is_first:
            return
        rounds = round(GROWTH * rounds)


def _settle(
    penalties: Penalties, rounds: int, is_first: bool, time_used: Callable[[], float]
) -> Generator[None, None, bool]:
    """A high penalty parameter brings the prices near, and a low one then calms them, so that a proof loses little.

    Returns whether the master is solved outright, as a small one soon is.
    """
    pairing = penalties.pairing
    query = pairing.query
    query["overlong_gain"] = OVERLONG_GAIN * pairing.month.duty_cost * is_first
    high, low = FIRST_PENALTIES if is_first else LATER_PENALTIES
    exact_rounds = [round(share * rounds) for share in (FIRST_EXACT if is_first else LATER_EXACT)]
    for number in range(rounds):
        progress = max(number / rounds, time_used())
        if progress >= 1:
            break
        penalties.share = high * (low / high) ** progress
        penalties.adapt(SWEEPS)
        is_solved = number > 0 and penalties.is_solved
        if is_solved and query["is_exact"]:
            return True
        query["is_exact"] = is_solved or number in exact_rounds
        yield from pairing.round_steps(SWEEPS)
    return False


def _without_costs(problem: Problem) -> Problem:
    members = problem.members.copy()
    for price in MEMBER_PRICES:
        members[price] = 0
    return replace(problem, members=members, overnight=np.zeros_like(problem.overnight), pay=problem.pay[:0])
