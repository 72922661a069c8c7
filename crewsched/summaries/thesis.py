"""Runs compared as in the thesis's section 5.4: expression 4.6, with one beta2 for all solutions of an instance."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.records import new_records
from crewsched.results.run import THESIS_TERMS
from crewsched.summaries.run_sets import Row, RunRecord, setting_of
from crewsched.summaries.tables import spread
from crewsched.tables.grouping import grouped

COMPARED = ("islands.stj", "islands.crossover", "algorithm.local_search")


class Solution(NamedTuple):
    """A population's fittest individual."""

    generation: int
    seconds: float
    penalty: float
    cost: float
    deviation: float
    crew: float


@dataclass(frozen=True)
class Trial:
    """One island of one run."""

    record: RunRecord
    island: int
    stj: str
    crossover: str
    curve: list[Solution]

    @property
    def has_local_search(self) -> bool:
        return self.record.signature.get("algorithm.local_search", True)

    @property
    def start(self) -> tuple[str, int, int]:
        """Trials that share this began with the same population."""
        return self.stj, self.record.summary["seed"], self.island

    @property
    def final(self) -> Solution:
        """The final solution, at the generation in which it first appeared."""
        return next(solution for solution in self.curve if solution[2:] == self.curve[-1][2:])


@dataclass(frozen=True)
class Study:
    """Trials that differ only in STJ, crossover, local search and seed."""

    setting: Row
    beta1: float
    beta2: float
    trials: list[Trial]

    def total(self, solution: Solution) -> float:
        return self.beta1 * solution.penalty + self.beta2 * solution.cost + solution.deviation

    def constructed(self) -> list[Row]:
        """The first solutions by STJ, as in the thesis's tables 5.6, 5.8 and 5.10."""
        firsts = {trial.start: trial.curve[0] for trial in self.trials}
        groups = grouped(sorted(firsts), lambda start: start[0])
        return self._ranked(
            [{"stj": stj} | self._figures([firsts[s] for s in starts]) for stj, starts in groups.items()]
        )

    def evolved(self, has_local_search: bool) -> list[Row]:
        """The final solutions by STJ and crossover, as in the thesis's tables 5.7, 5.9 and 5.11."""
        trials = sorted((t for t in self.trials if t.has_local_search == has_local_search), key=lambda t: t.stj)
        return self._ranked(
            [
                {"local_search": has_local_search, "stj": stj, "crossover": crossover}
                | self._figures([trial.final for trial in group])
                for (stj, crossover), group in grouped(trials, lambda trial: (trial.stj, trial.crossover)).items()
            ]
        )

    def pairs(self) -> list[tuple[Trial, Trial]]:
        """Pairs of trials with local search and without, of the same start and crossover. The best pair is first."""
        without = {(t.start, t.crossover): t for t in self.trials if not t.has_local_search}
        trials = sorted((t for t in self.trials if t.has_local_search), key=lambda trial: self.total(trial.final))
        return [(t, without[t.start, t.crossover]) for t in trials if (t.start, t.crossover) in without]

    def _figures(self, solutions: Sequence[Solution]) -> Row:
        totals = spread("total_cost", [self.total(solution) for solution in solutions])
        variation = _share(totals["total_cost_max"], totals["total_cost_mean"])
        return {"runs": len(solutions), **totals, "variation": variation, **min(solutions, key=self.total)._asdict()}

    def _ranked(self, rows: list[Row]) -> list[Row]:
        totals = [row["total_cost_min"] for row in rows]
        return [
            row | {"above_best": _share(total, min(totals)), "fitness": -_share(total, max(totals)) + 0.0}
            for row, total in zip(rows, totals)
        ]


def studies_of(records: Sequence[RunRecord], keys: Sequence[str]) -> list[Study]:
    """Beta2 is pooled over the constructed and the final solutions of all runs that price one instance alike."""
    trials = [trial for record in records for trial in _trials(record)]
    studies = []
    others = [key for key in keys if key not in COMPARED]
    priced = [k for k in keys if k.startswith(("rules.", "costs.", "algorithm.free_day"))]
    for pool in grouped(trials, lambda trial: repr(setting_of(trial.record, priced))).values():
        beta1 = pool[0].record.summary["thesis"]["beta1"]
        beta2 = _beta2([solution for trial in pool for solution in (trial.curve[0], trial.final)], beta1)
        for alike in grouped(pool, lambda trial: repr(setting_of(trial.record, others))).values():
            studies.append(Study(setting_of(alike[0].record, others), beta1, beta2, alike))
    return studies


def total_costs(studies: Sequence[Study]) -> dict[str, float]:
    """The total cost of each run's best island, by the run's name."""
    return {
        name: min(study.total(trial.final) for trial in trials)
        for study in studies
        for name, trials in grouped(study.trials, lambda trial: trial.record.name).items()
    }


def _trials(record: RunRecord) -> Iterator[Trial]:
    if not record.is_finished or "thesis" not in record.summary:
        return
    rows = grouped((row for row in record.progress if row.get("thesis_cost") is not None), lambda row: row["island"])
    for island in record.summary["islands"]:
        curve = [
            Solution(row["generation"], row["seconds"], *(row[f"thesis_{term}"] for term in THESIS_TERMS))
            for row in rows.get(island["number"], ())
        ]
        if curve:
            yield Trial(record, island["number"], island["stj"], island["crossover"], curve)


def _beta2(solutions: Sequence[Solution], beta1: float) -> float:
    from crewsched.search.thesis.fitness import weigh
    from crewsched.search.thesis.state import Score

    scores = new_records(Score, len(solutions))
    scores[:] = [(each.penalty, each.cost, each.deviation, 0) for each in solutions]
    return weigh(scores, np.arange(len(scores)), len(scores), float(beta1))


def _share(value: float, reference: float) -> float:
    """The share by which `value` lies above `reference`."""
    return value / reference - 1 if reference else 0.0
