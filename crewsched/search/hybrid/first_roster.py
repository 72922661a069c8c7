"""Construction takes minutes on a large instance, so it goes in steps between which it can be stored."""

from collections.abc import Generator

import numpy as np

from crewsched.duties.trips.dive import dive_steps, relax
from crewsched.duties.trips.master import keep_columns
from crewsched.duties.trips.programme import Trip
from crewsched.kernel.layout import Array
from crewsched.model.timer import Timer
from crewsched.search.hybrid.operators import SETTLE, Breeder
from crewsched.search.states import State, list_state, restore_table, restored_list, table_state

SETTLE_ALL = SETTLE._replace(rounds=300)


class FirstRoster:
    def __init__(self, breeder: Breeder) -> None:
        self.breeder, self.programme = breeder, breeder.programme
        self.rounds_left = 100 + len(breeder.problem.flights) // 300
        self.trips: list[Trip] = []

    def build(self, timer: Timer) -> Generator[None, None, Array]:
        breeder, programme = self.breeder, self.programme
        # A dive from prices that have not settled loses far more than a hasty dive does.
        relaxing = timer.part(0.45)
        while self.rounds_left:
            relax(programme, rounds=1, timer=relaxing)
            self.rounds_left = 0 if relaxing.is_up else self.rounds_left - 1
            breeder.month_prices = programme.master.rows["price"].copy()
            yield
        for trips in dive_steps(programme, share=0.03, timer=timer.part(0.6)):
            self.trips += trips
            yield
        breeder.assign(breeder.home_lines, np.arange(len(breeder.home_lines)), self.trips, programme.planned_crew())
        return breeder.local.run(SETTLE_ALL, timer.part(0.9))

    def state(self) -> State:
        master = self.programme.master
        return {
            "rounds_left": np.array([self.rounds_left]),
            "trip_owners": np.array([trip.owner for trip in self.trips], np.int64),
            "master.size": master.size.copy(),
            **list_state("trips", [trip.legs for trip in self.trips]),
            **table_state("master.rows", master.rows),
            **table_state("master.columns", master.columns[: master.size[0]]),
            **table_state("master.entries", master.entries[: master.size[1]]),
        }

    def restore(self, state: State) -> None:
        master = self.programme.master
        self.rounds_left, master.size[:] = state["rounds_left"].item(), state["master.size"]
        self.trips = list(map(Trip, state["trip_owners"].tolist(), restored_list(state, "trips")))
        restore_table(state, "master.columns", master.columns[: master.size[0]])
        restore_table(state, "master.entries", master.entries[: master.size[1]])
        keep_columns(master, np.ones(master.size[0], bool))  # for the set of keys; it also rounds the rows anew
        restore_table(state, "master.rows", master.rows)
