"""Construction takes minutes on a large instance, so it goes in steps between which it can be stored."""

from collections.abc import Generator
from typing import Any

import numpy as np

from crewsched.kernel.layout import INITIAL, Lines
from crewsched.kernel.lines import legs_of
from crewsched.model.timer import Timer
from crewsched.pairing.column_generation import Trip
from crewsched.pairing.dive import dive_steps, relax
from crewsched.pairing.master import COLUMNS, ENTRIES, keep_columns
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.local_search import ROUTING, SETTLE, Cooling
from crewsched.search.states import State, list_state, restore_table, restored_list, table_state

LEAST_ROUNDS = 100  # of column generation
FLIGHTS_PER_FURTHER_ROUND = 300
DIVE_STEP = 0.03
# Each a share of the time that is left. A dive from prices that have not settled loses far more than a hasty one does.
RELAX_SHARE = 0.45
DIVE_SHARE = 0.6
SETTLE_SHARE = 0.9
SETTLE_ALL = SETTLE._replace(rounds=300)
REPAIR = Cooling(0.3, 30, ROUTING)


def repaired(context: OperatorContext, start: Lines, timer: Timer) -> Lines:
    """In place of construction in a re-plan: find takers for the initial trips that `start` has lost."""
    initial: Any = context.problem.initial[:, INITIAL]
    lost = [
        trip
        for who in np.flatnonzero(start["change"]).tolist()
        for trip in context.trips_of(initial, who)
        if not np.isin(trip.legs, legs_of(start[who])).all()
    ]
    context.assign(start, np.arange(len(start)), lost, np.zeros(len(start), bool))
    return context.local.run(REPAIR, timer)


class FirstRoster:
    def __init__(self, context: OperatorContext) -> None:
        self.context = context
        self.pairing = context.pairing
        self.rounds_left = LEAST_ROUNDS + len(context.problem.flights) // FLIGHTS_PER_FURTHER_ROUND
        self.trips: list[Trip] = []

    def build(self, timer: Timer) -> Generator[None, None, Lines]:
        context = self.context
        relaxing = timer.part(RELAX_SHARE)
        while self.rounds_left:
            relax(self.pairing, rounds=1, timer=relaxing)
            self.rounds_left = 0 if relaxing.is_up else self.rounds_left - 1
            context.set_month_prices(self.pairing.master.rows["price"])
            yield
        for trips in dive_steps(self.pairing, DIVE_STEP, timer.part(DIVE_SHARE)):
            self.trips += trips
            yield
        context.assign(context.home_lines, np.arange(len(context.home_lines)), self.trips, self.pairing.planned_crew())
        return context.local.run(SETTLE_ALL, timer.part(SETTLE_SHARE))

    def state(self) -> State:
        master = self.pairing.master
        return {
            "rounds_left": np.array([self.rounds_left]),
            "trip_owners": np.array([trip.owner for trip in self.trips], np.int64),
            "master.size": master.size.copy(),
            **list_state("trips", [trip.legs for trip in self.trips]),
            **table_state("master.rows", master.rows),
            **table_state("master.columns", master.columns[: master.size[COLUMNS]]),
            **table_state("master.entries", master.entries[: master.size[ENTRIES]]),
        }

    def restore(self, state: State) -> None:
        master = self.pairing.master
        self.rounds_left = state["rounds_left"].item()
        master.size[:] = state["master.size"]
        self.trips = list(map(Trip, state["trip_owners"].tolist(), restored_list(state, "trips")))
        restore_table(state, "master.columns", master.columns[: master.size[COLUMNS]])
        restore_table(state, "master.entries", master.entries[: master.size[ENTRIES]])
        keep_columns(master, np.ones(master.size[COLUMNS], bool))  # for the set of keys; it also rounds the rows anew
        restore_table(state, "master.rows", master.rows)
