"""A dive that is under way, as part of an island's state."""

import numpy as np

from crewsched.pairing.dive import Dive
from crewsched.pairing.master import COLUMNS, ENTRIES
from crewsched.search.states import State, restore_table, restored_trips, table_state, trips_state


def dive_state(dive: Dive) -> State:
    pairing = dive.pairing
    master = pairing.master
    counts = dive.rounds_left, dive.last_calls, pairing.rounds, pairing.quick_rounds, pairing.query["most_deadheads"]
    return {
        "dive.counts": np.array([*counts, *master.size]),
        "dive.first_count": np.array([dive.first_count]),
        "dive.prices": dive.prices,
        "dive.shortlist": pairing.shortlist.state(),
        **trips_state("dive.trips", dive.trips),
        **table_state("dive.rows", master.rows),
        **table_state("dive.columns", master.columns[: master.size[COLUMNS]]),
        **table_state("dive.entries", master.entries[: master.size[ENTRIES]]),
    }


def restore_dive(state: State, dive: Dive) -> None:
    """Restore the state into a dive that has just begun on the same scope."""
    pairing = dive.pairing
    master = pairing.master
    *counts, master.size[COLUMNS], master.size[ENTRIES] = state["dive.counts"].tolist()
    dive.rounds_left, dive.last_calls, pairing.rounds, pairing.quick_rounds, pairing.query["most_deadheads"] = counts
    pairing.shortlist.restore(state["dive.shortlist"])
    dive.first_count = state["dive.first_count"].item()
    dive.prices = state["dive.prices"].copy()
    dive.trips = restored_trips(state, "dive.trips")
    restore_table(state, "dive.columns", master.columns[: master.size[COLUMNS]])
    restore_table(state, "dive.entries", master.entries[: master.size[ENTRIES]])
    pairing.take_in_changes()  # rebuilds the set of keys; it also changes the rows' rounding, so they come after
    restore_table(state, "dive.rows", master.rows)
