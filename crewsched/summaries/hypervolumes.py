"""How good a run's front is, beside the fronts of the other runs of its instance."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from crewsched.checker.objectives.declarations import choosing_score, restored, traded
from crewsched.summaries.run_sets import RunRecord
from crewsched.tables.grouping import grouped

REFERENCE = 1.1  # the far corner of the box, with each objective scaled to its range
TINY_RANGE = 1e-9

Points = NDArray[np.float64]  # by alternative and objective


def scaled_fronts(records: Sequence[RunRecord]) -> dict[str, Points]:
    """By finished run. Each traded objective is scaled to its range over all runs that share an instance and pay."""
    scaled: dict[str, Points] = {}
    comparable = (record for record in records if record.is_finished and record.alternatives)
    for alike in grouped(comparable, lambda record: (record.instance, record.signature["pay.name"])).values():
        fronts = {record.name: np.array([_point(record, each) for each in record.alternatives]) for record in alike}
        together = np.concatenate(list(fronts.values()))
        ranges = np.ptp(together, axis=0)
        varies = ranges > TINY_RANGE
        scaled |= {name: (each - together.min(axis=0))[:, varies] / ranges[varies] for name, each in fronts.items()}
    return scaled


def hypervolume(front: Points) -> float:
    """The share of the box that some point of the front dominates."""
    import moocore

    count, objectives = front.shape
    if not count or not objectives:
        return float(count > 0)
    if objectives == 1:
        return float(1 - front.min() / REFERENCE)
    return float(moocore.hypervolume(front / REFERENCE, ref=np.ones(objectives)))


def _point(record: RunRecord, figures: Mapping[str, float]) -> tuple[float, ...]:
    """The cost counts each empty seat at its price, since runs may differ in those."""
    objectives = restored(figures, record.signature["costs.empty_seat"], bool(record.signature["pay.name"]))
    return choosing_score(objectives), *traded(objectives)[1:]
