"""What each operator adds: one island searches without it, from the same first roster, for seeds 1 and 2.

python benchmarks/leave_one_out.py SECONDS SETTING...
"""

import statistics
import sys
from collections import deque
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import count, product

import numpy as np
from front import hypervolumes, kept, points_of

from crewsched import load
from crewsched.config.reading import read_config
from crewsched.kernel.data.lines import flatten
from crewsched.kernel.packing.packed import Packed
from crewsched.model.timer import Timer
from crewsched.results.observer import Observer
from crewsched.search.algorithms import compile_once
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.search import HybridSearch, prepare
from crewsched.search.interface import Epoch, IslandSpec, completed, usual_epoch_seconds
from crewsched.search.states import starting_state

SEEDS = (1, 2)


def new_island(settings, seed):
    config = read_config(settings)
    instance = load(config.values["instance"])
    algorithm = config.settings().algorithm
    packed = Packed(instance, config.rules(instance), config.costs(instance), next_month=config.settings().next_month)
    setup = replace(prepare(packed, home_lines(packed), algorithm), relaxation=None)
    return HybridSearch(setup, algorithm, IslandSpec(0, 1, "E3", "CA-MP", seed), 1)


def evolved(settings, seed, first, dual_offsets, seconds):
    """Its front, and the operators that had a turn."""
    search = new_island(settings, seed)
    search.restore(starting_state([first], 0, 0))
    search.context.set_dual_offsets(dual_offsets)
    timer = Timer(seconds)
    archive = []
    for number in count(1):
        epoch = Epoch(number, None, min(usual_epoch_seconds(search.problem), timer.left))
        report = completed(search, search.evolve(epoch, []))
        archive = kept([*archive, *report.candidates])
        if timer.is_up:
            return points_of(archive), [name for name in search.operators if report.operators[name].tries]


def main(seconds, settings):
    compile_once("hybrid", Observer())
    builder = new_island(settings, 1)
    deque(builder.start(None), maxlen=0)
    start = flatten(builder.cheapest.lines), builder.context.dual_offsets, seconds
    with ProcessPoolExecutor(2) as pool:
        jobs = {("all", seed): pool.submit(evolved, settings, seed, *start) for seed in SEEDS}
        used = jobs["all", SEEDS[0]].result()[1]
        for name, seed in product(used, SEEDS):
            jobs[name, seed] = pool.submit(evolved, [*settings, f"~algorithm.operators.{name}"], seed, *start)
        fronts = {job: future.result()[0] for job, future in jobs.items()}
    volumes = hypervolumes(fronts)
    print(f"| first roster | {builder.cheapest.objectives.score:,.0f} | |")
    for name in ("all", *used):
        scores = ", ".join(f"{np.min(fronts[name, seed][:, 0]):,.0f}" for seed in SEEDS)
        print(f"| {name} | {scores} | {statistics.mean(volumes[name, seed] for seed in SEEDS):.2f} |")


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
