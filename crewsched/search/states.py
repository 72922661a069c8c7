"""An island's state as named flat arrays of plain numbers, which can travel and be stored without pickle."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np

from crewsched.kernel.data.records import Array
from crewsched.kernel.data.trips import Trips

State = dict[str, Array]
_WORD = 2**64
TRIP_FIELDS = [each.name for each in fields(Trips)]
STARTING_ROSTERS = "starting_rosters"


def starting_state(rosters: Sequence[Array], generation: int, improved_at: int) -> State:
    """The state of an island of the default search that starts from these rosters in place of construction."""
    return {"counts": np.array([generation, improved_at]), **list_state(STARTING_ROSTERS, rosters)}


def table_state(name: str, table: Array) -> State:
    """A copy of each field of a structured array."""
    return {f"{name}.{field}": table[field].flatten() for field in table.dtype.names or ()}


def restore_table(state: State, name: str, table: Array) -> None:
    """A field that is newer than the state stays as it is."""
    for field in table.dtype.names or ():
        if f"{name}.{field}" in state:
            table[field] = state[f"{name}.{field}"].reshape(table[field].shape)


def list_state(name: str, arrays: Sequence[Array]) -> State:
    """A list of flat rosters or trips, stored as one array and their lengths."""
    lengths = np.array([len(array) for array in arrays], np.int64)
    return {name: np.concatenate([np.zeros(0, np.int32), *arrays]), f"{name}.lengths": lengths}


def restored_list(state: State, name: str) -> list[Array]:
    return np.split(state[name].copy(), np.cumsum(state[f"{name}.lengths"]))[:-1]


def trips_state(name: str, trips: Trips) -> State:
    return {f"{name}.{field}": getattr(trips, field) for field in TRIP_FIELDS}


def restored_trips(state: State, name: str) -> Trips:
    return Trips(*(state[f"{name}.{field}"].copy() for field in TRIP_FIELDS))


def generator_state(rng: np.random.Generator) -> Array:
    state = rng.bit_generator.state
    words = (*divmod(state["state"]["state"], _WORD), *divmod(state["state"]["inc"], _WORD))
    return np.array([*words, state["has_uint32"], state["uinteger"]], np.uint64)


def restore_generator(words: Array, rng: np.random.Generator) -> None:
    state_high, state_low, step_high, step_low, has_spare, spare = words.tolist()
    rng.bit_generator.state = {
        "bit_generator": "PCG64",
        "state": {"state": state_high * _WORD + state_low, "inc": step_high * _WORD + step_low},
        "has_uint32": has_spare,
        "uinteger": spare,
    }
