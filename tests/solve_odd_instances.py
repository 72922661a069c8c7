"""Solve and re-plan seeded odd instances with numba's bounds checks on, and judge each roster with the checker.

Usage: python tests/solve_odd_instances.py [FIRST_SEED [COUNT]]
"""

import faulthandler
import logging
import os
import random
import sys
import tempfile
import traceback
from collections import Counter
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")  # it is read when the kernels are imported

import pyarrow.csv
from odd_instances import odd_case

import crewsched
from crewsched.results.observer import Observer
from crewsched.search.algorithms import compile_once

COUNT = 200
EVERY_RUN = ["ray.address=none", "cores=2", "stop.generations=20", "stop.seconds=10", "on_conflict=set_aside"]
LONGEST_CASE = 300  # seconds, after which it is taken to hang


class WithheldRosters(logging.Handler):
    """A run only warns of a roster that the checker fails, if it has others."""

    def emit(self, record):
        assert "withheld" not in record.getMessage(), record.getMessage()


def solved(instance, arguments, *more):
    overrides = [*arguments["overrides"], *EVERY_RUN]
    result = crewsched.solve(instance, **arguments | {"overrides": [*overrides, *more]})
    for alternative in result.alternatives if len(result.set_aside) < len(instance.crew) else ():
        verdict = crewsched.check(instance, alternative.roster, rules=arguments["rules"], overrides=overrides)
        assert verdict.legal, verdict.violations[0]
        score = verdict.objectives.cost + 10_000 * verdict.objectives.uncovered
        assert (result.lower_bound or 0) <= score + 1, f"the bound {result.lower_bound} is above a roster's {score}"
    return result


def replan(instance, arguments, first, folder):
    """From some pinned legs alone, and from the whole roster with its first days frozen."""
    instance = replace(instance.without(first.set_aside), set_aside=())
    rng = random.Random(arguments["seed"])
    rows = first.roster.to_pylist()
    pins = [row | {"pinned": 1} for row in rows if row["flight_id"] and rng.random() < 0.3]
    frozen = f"freeze_before={instance.horizon.date(rng.randrange(instance.horizon.days))}"
    for initial, settings in ((pins, []), (rows, [frozen])):
        if initial:
            pyarrow.csv.write_csv(pyarrow.Table.from_pylist(initial), folder / "initial.csv")
            again = solved(instance, arguments, f"initial={folder / 'initial.csv'}", "fill_empty=true", *settings)
            assert not again.set_aside, f"in a re-plan of a legal roster, {again.set_aside[0]}"


def run(seed):
    tables, arguments = odd_case(seed)
    with tempfile.TemporaryDirectory() as folder:
        try:
            instance = crewsched.from_tables(**tables)
            first = solved(instance, arguments, f"out={folder}/run")
        except crewsched.InputError as error:
            print(f"seed {seed} is refused: {str(error).splitlines()[0]}")
            return "refused"
        if "algorithm=thesis" not in arguments["overrides"]:
            replan(instance, arguments, first, Path(folder))
    return "passed"


def main(first=0, count=COUNT):
    logging.getLogger("crewsched").addHandler(WithheldRosters())
    for algorithm in ("hybrid", "thesis"):
        compile_once(algorithm, Observer())
    outcomes = Counter()
    for seed in range(first, first + count):
        print(f"seed {seed}", end="\r", flush=True)
        faulthandler.dump_traceback_later(LONGEST_CASE, exit=True)
        try:
            outcomes[run(seed)] += 1
        except Exception:
            outcomes["failed"] += 1
            print(f"seed {seed} FAILED\n{traceback.format_exc(limit=-4)}")
    print(", ".join(f"{count} {outcome}" for outcome, count in outcomes.items()))
    return int(outcomes["failed"] > 0 or not outcomes["passed"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
