"""Offspring a second on one core, for each crossover of algorithm=thesis on regional-28.

python benchmarks/offspring.py [GENERATIONS]
"""

import statistics
import sys
import time

from crewsched import load
from crewsched.config.reading import read_config
from crewsched.kernel.packing.packed import Packed
from crewsched.model.settings import CROSSOVERS, STJS
from crewsched.results.observer import Observer
from crewsched.search.algorithms import compile_once, new_search, prepare
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.interface import Epoch, IslandSpec, completed


def main(generations: int) -> None:
    instance = load("regional-28")
    config = read_config(["algorithm=thesis", "rules=lei7183"])
    packed = Packed(instance, config.rules(instance), config.costs(instance))
    algorithm = config.settings().algorithm
    compile_once("thesis", Observer())
    setup = prepare(packed, home_lines(packed), algorithm, None)
    print("| crossover | median | slowest STJ |\n|---|---|---|")
    for crossover in CROSSOVERS:
        rates = []
        for stj in STJS:
            search = new_search(setup, algorithm, IslandSpec(0, 1, stj, crossover, seed=1), 1)
            completed(search, search.start(None))
            completed(search, search.evolve(Epoch(0, 1, None), []))  # loads the kernels
            began = time.perf_counter()
            completed(search, search.evolve(Epoch(1, generations, None), []))
            rates.append(generations * algorithm.population / (time.perf_counter() - began))
        print(
            f"| {crossover} | {round(statistics.median(rates), -3):,.0f} | {round(min(rates), -3):,.0f} |", flush=True
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 5000)
