"""What the islands of each STJ, and of each crossover, add to their runs."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean

import numpy as np

from crewsched.summaries.hypervolumes import Points, hypervolume
from crewsched.summaries.run_sets import Row, RunRecord, setting_of

PARTS = ("stj", "crossover")  # the keys of an island in a run's summary
DECIMALS = 6


def contribution_rows(
    groups: Sequence[Sequence[RunRecord]], keys: Sequence[str], fronts: Mapping[str, Points]
) -> Iterator[Row]:
    """Each figure is a mean over the runs of a setting that had such an island."""
    for group in groups:
        for part in PARTS:
            for name in sorted({island[part] for record in group for island in record.summary["islands"]}):
                found = [_in_run(record, part, name, fronts[record.name]) for record in group if record.name in fronts]
                if own := [each for each in found if each["islands"]]:
                    means = {figure: round(fmean(each[figure] for each in own), DECIMALS) for figure in own[0]}
                    yield setting_of(group[0], keys) | {"part": part, "name": name, "runs": len(own)} | means


def _in_run(record: RunRecord, part: str, name: str, front: Points) -> dict[str, float]:
    islands = [island for island in record.summary["islands"] if island[part] == name]
    numbers = {island["number"] for island in islands}
    is_theirs = np.array([each.get("island") in numbers for each in record.alternatives])
    tallies = [island.get("operators", {}).get("crossover", {}) for island in islands]
    return {
        "islands": len(islands),
        "alternatives": int(is_theirs.sum()),
        "hypervolume_added": hypervolume(front) - hypervolume(front[~is_theirs]),
        **{
            f"crossover_{figure}": sum(tally.get(figure) or 0 for tally in tallies)
            for figure in ("tries", "gains", "seconds", "gained")
        },
    }
