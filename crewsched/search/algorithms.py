"""The two algorithms behind one door, and their one-time compilation."""

import hashlib
import platform
import sys
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np
from filelock import FileLock
from llvmlite.binding import get_host_cpu_name

from crewsched.config.reading import read_config
from crewsched.kernel.jit import cache_folder
from crewsched.kernel.layout import Lines
from crewsched.kernel.pack import Packed
from crewsched.kernel.random import new_stream
from crewsched.model.horizon import DAY, HOUR, Horizon
from crewsched.model.instance import Flight, Instance, Member
from crewsched.model.settings import Algorithm
from crewsched.model.timer import Timer
from crewsched.results.observer import Observer
from crewsched.search.covering import Covering
from crewsched.search.home import home_lines
from crewsched.search.hybrid import search as hybrid
from crewsched.search.interface import Epoch, IslandSpec, Search, completed
from crewsched.search.shift_offers import offer_shift
from crewsched.search.states import State, generator_state
from crewsched.search.thesis import search as thesis

TOY_GENERATIONS = 60  # enough for every operator to have its turn
Setup = hybrid.HybridSetup | thesis.ThesisSetup


def prepare(packed: Packed, home: Lines, algorithm: Algorithm, seconds: float | None) -> Setup:
    """The work that all islands share, in about this time at most."""
    if algorithm.name == "thesis":
        return thesis.prepare(packed, home, algorithm, seconds)
    return hybrid.prepare(packed, home, algorithm, seconds)


def new_search(setup: Setup, algorithm: Algorithm, spec: IslandSpec, emigrants: int) -> Search:
    if isinstance(setup, thesis.ThesisSetup):
        return thesis.ThesisSearch(setup, algorithm, spec, emigrants)
    return hybrid.HybridSearch(setup, algorithm, spec, emigrants)


def state_for(spec: IslandSpec, donor: State, is_new: bool) -> State:
    """For a run that has gained islands. The bound is dealt anew, and a new island has random numbers of its own."""
    state = {key: array for key, array in donor.items() if not key.startswith("bounds")}
    if is_new:
        own: State = {key: np.zeros_like(state[key]) for key in ("tallies", "moves") if key in state}
        own["stream"] = new_stream(spec.seed, spec.number)
        own["rng"] = generator_state(np.random.default_rng([spec.seed, spec.number]))
        state |= {key: array for key, array in own.items() if key in state}
    return state


def compile_once(name: str, observer: Observer) -> bool:
    """Fill the cache by solving a toy, so that islands load their kernels and do not all compile them at once.

    Returns whether it was this call that compiled.
    """
    folder = cache_folder(__name__)
    marker = folder / f"{name}-{sys.implementation.cache_tag}-{platform.machine()}-{get_host_cpu_name()}-{_copy_id()}"
    if marker.exists():
        return False
    observer.note("Compiling the search kernels. This happens once, takes a few minutes, and is outside stop.seconds.")
    folder.mkdir(exist_ok=True)
    with FileLock(folder / "compiling.lock"):
        if marker.exists():
            return False
        _solve_a_toy(name)
        marker.touch()
    return True


def code_id() -> str:
    """Equal on two machines whose islands can work together."""
    return cache_folder(__name__).name


@cache
def _copy_id() -> str:
    """numba keeps a cache for each place and date of the sources, so another install of the same code starts cold."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(repr([(path, path.stat().st_mtime) for path in sources]).encode()).hexdigest()[:16]


def _solve_a_toy(name: str) -> None:
    config = read_config([f"algorithm={name}", "algorithm.population=2"])
    seats = {"captain": 1, "first_officer": 1}
    flights = tuple(
        Flight(f"{day}{origin}", origin, origin, day * DAY + start, destination, day * DAY + start + HOUR, seats)
        for day in range(4)
        for origin, destination, start in (("A", "B", 9 * HOUR), ("B", "A", 11 * HOUR))
    )
    crew = tuple(Member(f"{rank} {start}", "A", start, rank) for rank in seats for start in "AB")
    instance = Instance("toy", Horizon(date(2021, 1, 1), date(2021, 1, 8), "UTC"), flights, crew, open_end=True)
    packed = Packed(instance, config.rules(instance), config.costs(instance), next_month="timetable")
    algorithm = config.settings().algorithm
    home = home_lines(packed)
    offer_shift(packed.problem, home, 0, home.copy())
    if name == "hybrid":
        Covering(packed.problem).filled(home, Timer(None), np.random.default_rng(0))
    setup = prepare(packed, home, algorithm, None)
    search = new_search(setup, algorithm, IslandSpec(0, 1, "E3", "CA-MP", 1), 1)
    first = completed(search, search.start(None))
    completed(search, search.evolve(Epoch(0, TOY_GENERATIONS, None), first.emigrants))
    completed(search, search.finish(None, []))
