"""What each part adds: scores at equal CPU time on two cores, for seeds 1 to 3.

python benchmarks/ablation.py INSTANCE RULES SECONDS [ROW ...]
"""

import statistics
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from measure import solve

from crewsched import check, load
from crewsched.config.reading import read_config
from crewsched.kernel.data.random import new_stream
from crewsched.kernel.packing.packed import Packed
from crewsched.model.timer import Timer
from crewsched.pairing.master_rows import duty_cost_of
from crewsched.search.home_lines.finder import home_lines
from crewsched.search.hybrid.local_search.annealer import Cooling, LocalSearch
from crewsched.search.measures import objectives_of

SEEDS = (1, 2, 3)
VARIANTS = {"default": (), "no-migration": ("migration.topology=none",), "no-crossover": ("algorithm.crossover=false",)}
ROWS = (*VARIANTS, "local-search", "thesis")
# From empty rosters the annealer must start hot and route often; every seat is priced at a quarter of a duty.
FROM_SCRATCH = Cooling(0.55, 10**9, (0.7, 0.28, 0.01, 0.007, 0.003, 0.1, 0))


def anneal_alone(path: str, rules: str, seconds: float, seed: int, core: int) -> float:
    timer = Timer(seconds)
    instance = load(path)
    config = read_config([f"rules={rules}"])
    packed = Packed(instance, config.rules(instance), config.costs(instance))
    home = home_lines(packed)
    duty_cost = duty_cost_of(packed.problem)
    local = LocalSearch(packed.problem, home, duty_cost, new_stream(seed, core))
    local.prices[:] = duty_cost / 4
    local.begin(home, np.arange(len(home)))
    return objectives_of(packed.problem, local.run(FROM_SCRATCH, timer.part(1))).score


def report(name: str, scores: list[float]) -> None:
    print(
        f"| {name} | {statistics.median(scores):,.0f} | {', '.join(f'{score:,.0f}' for score in scores)} |", flush=True
    )


def thesis_alone(path: str, rules: str, seconds: float, seed: int) -> float:
    """Priced as the instance asks, though the thesis's search knows no pay."""
    with tempfile.TemporaryDirectory() as out:
        settings = f"instance={path}", f"rules={rules}", f"stop.seconds={seconds}", f"seed={seed}", f"out={out}"
        solve(*settings, "cores=2", "algorithm=thesis", "stop.generations=null")
        return check(load(path), f"{out}/roster.csv", rules=rules).objectives.score


def main(path: str, rules: str, seconds: float, rows: Sequence[str]) -> None:
    common = f"instance={path}", f"rules={rules}", f"stop.seconds={seconds}", "cores=2"
    for row in rows:
        if row == "thesis":
            report(row, [thesis_alone(path, rules, seconds, seed) for seed in SEEDS])
        elif row == "local-search":
            with ProcessPoolExecutor(2) as pool:
                annealed = [pool.map(partial(anneal_alone, path, rules, seconds, seed), range(2)) for seed in SEEDS]
                report(row, [min(both) for both in annealed])
        else:
            runs = [solve(*common, f"seed={seed}", *VARIANTS[row]) for seed in SEEDS]
            report(row, [run["score"] for run in runs])
            report(f"{row}: its first roster", [run["first"]["score"] for run in runs])
            report(f"{row}: alternatives", [run["alternatives"] for run in runs])


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]), sys.argv[4:] or ROWS)
