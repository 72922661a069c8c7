"""One interface to both algorithms, and their one-time compilation."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numpy as np

from crewsched.kernel.data.layout import Lines
from crewsched.kernel.data.random import new_stream
from crewsched.kernel.jit.decorators import ENTRIES
from crewsched.kernel.jit.workers import compile_all, uncompiled
from crewsched.kernel.packing.packed import Packed
from crewsched.model.settings import Algorithm, Hybrid
from crewsched.results.observer import Observer
from crewsched.search.hybrid import search as hybrid
from crewsched.search.hybrid.operators.loading import operators_of
from crewsched.search.interface import IslandSpec, Search
from crewsched.search.states import State, generator_state
from crewsched.search.thesis import search as thesis

Setup = hybrid.HybridSetup | thesis.ThesisSetup


def refuse_unusable(algorithm: Algorithm) -> None:
    """Fail before any work if an operator cannot be imported or rejects its settings."""
    if isinstance(algorithm, Hybrid):
        operators_of(algorithm)


def own_packages(setup: Setup) -> set[str]:
    """The packages that hold a researcher's operators, which other nodes may lack."""
    operators = setup.operators.values() if isinstance(setup, hybrid.HybridSetup) else ()
    return {type(each).__module__.partition(".")[0] for each in operators} - {"crewsched"}


def prepare(packed: Packed, home: Lines, algorithm: Algorithm, seconds: float | None) -> Setup:
    """Do the preparation that all islands share, in about this time at most."""
    if isinstance(algorithm, Hybrid):
        return hybrid.prepare(packed, home, algorithm, seconds)
    return thesis.prepare(packed, home, algorithm, seconds)


def new_search(setup: Setup, algorithm: Algorithm, spec: IslandSpec, emigrants: int) -> Search:
    if isinstance(setup, thesis.ThesisSetup):
        return thesis.ThesisSearch(setup, algorithm, spec, emigrants)
    assert isinstance(algorithm, Hybrid)
    return hybrid.HybridSearch(setup, algorithm, spec, emigrants)


def state_for(spec: IslandSpec, donor: State, is_new: bool) -> State:
    """An island's state after islands join. The bound is dealt anew, and a new island gets its own random numbers."""
    state = {key: array for key, array in donor.items() if not key.startswith("bounds")}
    if is_new:
        own: State = {key: np.zeros_like(state[key]) for key in state if key.startswith(("tallies", "moves"))}
        own["stream"] = new_stream(spec.seed, spec.number)
        own["rng"] = generator_state(np.random.default_rng([spec.seed, spec.number]))
        state |= {key: array for key, array in own.items() if key in state}
    return state


def compile_once(name: str, observer: Observer) -> bool:
    """Fill the cache with this algorithm's kernels. Returns whether any was missing."""
    others = ("crewsched.pairing.", "crewsched.search.hybrid.") if name == "thesis" else ("crewsched.search.thesis.",)
    ours = (each for each in ENTRIES if each.name.startswith("crewsched."))
    missing = uncompiled([each for each in ours if not each.name.startswith(others)])
    if missing:
        observer.note("Compiling the search. This happens once, takes under a minute, and is outside stop.seconds.")
        compile_all(sorted(missing, key=lambda each: each.name), lambda done: observer.stage(f"Compiling: {done}%"))
    return bool(missing)


@cache
def code_id() -> str:
    """A digest of the source and numba's version. Islands on two machines can work together if theirs are equal."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"), key=lambda path: path.parts)
    text = version("numba") + "".join(path.read_text("utf-8") for path in sources)
    return hashlib.sha256(text.encode()).hexdigest()[:16]
