"""Checkpoints of earlier formats, brought to today's. Nothing else knows those formats.

The user's data in a checkpoint are its rosters, its time and its settings, and those all stay. What else an island
had learnt belongs to the search of its release, and is dropped. Raise the format's version whenever an island's state
changes, and add a sample of the last one to `tests/islands/stored/`.
"""

import numpy as np

from crewsched.kernel.data.records import Array
from crewsched.search.states import State, restored_list, starting_state
from crewsched.storage.checkpoint_files import FORMAT_VERSION, SIGNATURE_KEY, Head


def upgraded(head: Head, states: list[State]) -> list[State]:
    """Each island's state in the current format. An island whose state is empty starts with construction."""
    if head["format_version"] == FORMAT_VERSION or head[SIGNATURE_KEY]["algorithm.name"] == "thesis":
        return states  # the thesis's state is the same in every format
    rosters = [_rosters_in(state) for state in states]
    built = next(filter(None, rosters), None)
    if built is None:
        return [{} for _ in states]
    # The parts of construction are dropped, so an island that was still building starts from another's rosters.
    counts = [state.get("counts", np.zeros(2, int))[:2].tolist() for state in states]
    return [starting_state(own or built, *count) for own, count in zip(rosters, counts)]


def _rosters_in(state: State) -> list[Array]:
    """The rosters in an old state. Empty before the island's first roster, when its elites are only placeholders."""
    population = restored_list(state, "population") if state else []
    elites = restored_list(state, "aimed") if "aimed" in state else []
    return population and [state["elite"], *elites, *population]
