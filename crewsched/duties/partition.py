"""The thesis's model 4.4: for each day, the cheapest duties that cover its flights once. PuLP is used only here."""

import time
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from crewsched.duties.table import Duties, duty_costs
from crewsched.kernel.data.layout import PAD_DAYS, SEATS, Problem
from crewsched.kernel.data.records import Array, Bundle, Longs
from crewsched.model.horizon import DAY

Column = tuple[float, Sequence[int]]  # a duty's cost and the flights it covers

# About what PuLP and HiGHS need to build and solve a day; with less time left, a day is covered greedily.
SECONDS_PER_COLUMN = 1e-4
TIE_BREAK = 1e-5  # cost, for each minute that a duty takes from a layover


class DailyDuties(Bundle):
    """The thesis's sets D-bar, for all ranks."""

    duties: Longs
    seats: Longs
    starts: Longs  # by day: the index of its first duty


def partition_days(problem: Problem, duties: Duties, seconds: float | None) -> DailyDuties:
    """A flight that a duty of the day before covers after midnight is not covered again."""
    calendar = problem.calendar
    members = problem.members
    deadline = None if seconds is None else time.monotonic() + seconds
    seats = np.unique(members["seat"]).tolist()
    chosen: list[tuple[int, int, int]] = []
    for rank, seat in enumerate(seats):
        crew = members[members["seat"] == seat]
        tie_breaks = TIE_BREAK * _taken_from_layovers(duties, crew["base"])
        costs = (duty_costs(problem, duties, crew[0], crew["base"]) + tie_breaks).tolist()
        open_seats = problem.need[seat::SEATS].tolist()
        is_ours = [count > 0 for count in open_seats]
        for day in range(calendar["days"]):
            today = range(calendar["first_flight"][PAD_DAYS + day], calendar["first_flight"][PAD_DAYS + day + 1])
            columns = {}
            for duty in range(duties.starts[day, 0], duties.starts[day, -1]):
                flights = duties.flights[duties.table["legs_from"][duty] : duties.table["legs_to"][duty]].tolist()
                if is_ours[flights[0]] and is_ours[flights[-1]] and all(open_seats[f] for f in flights if is_ours[f]):
                    columns[duty] = costs[duty], [flight for flight in flights if is_ours[flight]]
            days_left = (len(seats) - rank) * calendar["days"] - day
            budget = None if deadline is None else (deadline - time.monotonic()) / days_left
            counts = partition(list(columns.values()), open_seats, today, problem.run["empty_seat"], budget)
            for (duty, (_, flights)), count in zip(columns.items(), counts):
                chosen += [(day, duty, seat)] * count
                for flight in flights:
                    open_seats[flight] -= count
    days, picked, seat_of = np.array(sorted(chosen), np.int64).reshape(-1, 3).T.copy()
    return DailyDuties(picked, seat_of, np.searchsorted(days, np.arange(calendar["days"] + 1)))


def _taken_from_layovers(duties: Duties, bases: Array) -> Array:
    """By duty, in minutes: how early in its day it starts away, plus how late it ends away.

    A day has many optima, and with some of them nobody is rested in time for the next morning's flight home.
    """
    table = duties.table
    midnight = table["departure"] // DAY * DAY
    starts_early = (midnight + DAY - table["departure"]) * ~np.isin(table["origin"], bases)
    return starts_early + (table["arrival"] - midnight) * ~np.isin(table["destination"], bases)


def partition(
    columns: Sequence[Column], open_seats: Sequence[int], today: range, seat_price: float, seconds: float | None
) -> list[int]:
    """How often to use each column. Today's flights are covered exactly if possible; no flight is over-covered."""
    greedy = _greedy(columns, open_seats)
    if not columns or (seconds is not None and seconds < SECONDS_PER_COLUMN * len(columns)):
        return greedy

    def total(counts: list[int]) -> float:
        covered = Counter(f for (_, flights), count in zip(columns, counts) for f in flights for _ in range(count))
        if any(count > open_seats[flight] for flight, count in covered.items()):
            return np.inf
        empty = sum(open_seats[flight] - covered[flight] for flight in today)
        return sum(cost * count for (cost, _), count in zip(columns, counts)) + seat_price * empty

    # PuLP calls a timed-out answer optimal, so the values are judged and not the status.
    return min(_solve(columns, open_seats, today, seat_price, seconds), greedy, key=total)


def _solve(
    columns: Sequence[Column], open_seats: Sequence[int], today: range, seat_price: float, seconds: float | None
) -> list[int]:
    import pulp

    model = pulp.LpProblem("daily_partition", pulp.LpMinimize)
    objective = []
    rows = defaultdict(list)
    uses = []
    # PuLP 3 orders the variables by name and PuLP 4 by age. Unless those agree, they find different optima.
    for number, (cost, flights) in enumerate(columns):
        most = min(open_seats[flight] for flight in flights)
        uses.append(model.add_variable(f"duty{number:09}", 0, most, "Integer"))
        objective.append(cost * uses[-1])
        for flight in flights:
            rows[flight].append(uses[-1])
    for flight, covering in sorted(rows.items()):
        empty = model.add_variable(f"empty{flight:09}", 0)
        objective.append((seat_price if flight in today else 0) * empty)
        model += pulp.lpSum([*covering, empty]) == open_seats[flight]
    model += pulp.lpSum(objective)
    model.solve(pulp.HiGHS(msg=False, timeLimit=seconds, threads=1, gapRel=0))
    return [max(0, round(use.value() or 0)) for use in uses]


def _greedy(columns: Sequence[Column], open_seats: Sequence[int]) -> list[int]:
    left = list(open_seats)
    counts = [0] * len(columns)
    for number in sorted(range(len(columns)), key=lambda number: columns[number][0] / len(columns[number][1])):
        flights = columns[number][1]
        counts[number] = min(left[flight] for flight in flights)
        for flight in flights:
            left[flight] -= counts[number]
    return counts
