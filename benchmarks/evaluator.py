"""Nanoseconds that the evaluator takes for one line of a roster, on one core.

python benchmarks/evaluator.py INSTANCE RULES ROSTER
"""

import sys
import time
from pathlib import Path

from crewsched import load
from crewsched.config.reading import read_config
from crewsched.instances.rosters import read_roster
from crewsched.kernel.data.layout import INITIAL
from crewsched.kernel.evaluator.evaluate import evaluate_roster
from crewsched.kernel.packing.packed import Packed
from crewsched.model.replan import Replan
from crewsched.tables.grids import Source

ROUNDS = 9
PASSES = 500


def main(path: str, rule_set: str, roster: str) -> None:
    instance = load(path)
    config = read_config([f"rules={rule_set}"])
    rules = config.rules(instance)
    as_initial = Replan(read_roster(Source(Path(roster)), instance))
    lines = Packed(instance, rules, config.costs(instance), as_initial).problem.initial[:, INITIAL].copy()
    problem = Packed(instance, rules, config.costs(instance)).problem
    evaluate_roster(problem, lines)
    seconds = []
    for _ in range(ROUNDS):
        began = time.process_time()
        for _ in range(PASSES):
            evaluate_roster(problem, lines)
        seconds.append(time.process_time() - began)
    print(f"{min(seconds) / PASSES / len(lines) * 1e9:.0f} ns a line, of {lines['count'].mean():.0f} legs on average")


if __name__ == "__main__":
    main(*sys.argv[1:])
