"""What the gap of a run's cheapest roster is made of.

python benchmarks/gap.py RUN

It constructs three rosters: under the cheapest roster's weights, without the one on crew changes, and under none. Their
costs give the price of teams and of the other weights. What rounding loses is the rise of the masters' value from the
relaxation to the last whole trip, in the third. The search's own loss is that, less what the run gained on the first.
The rest is the bound's slack: the rules that it drops or pools, and prices that had not settled.
"""

import json
import sys
from collections import deque
from pathlib import Path
from unittest.mock import patch

import numpy as np
from contexts import SPEC, context_of
from highs import matrix_of

from crewsched.model.timer import Timer
from crewsched.pairing.dive import Dive
from crewsched.pairing.master import fix_columns
from crewsched.search.hybrid.construction.first_roster import FirstRoster
from crewsched.search.hybrid.objective.scalarisation import Weights
from crewsched.search.measures import objectives_of
from crewsched.storage.folders import LocalFolder
from crewsched.storage.stored_runs import read_alternatives


def constructed_cost(context, weights: Weights) -> float:
    context.set_dual_offsets(np.zeros_like(context.dual_offsets))
    context.local.weights = context.weights.floor = weights
    construction = FirstRoster(context, SPEC)
    deque(construction.build(Timer(None), {}, None), maxlen=0)
    return objectives_of(context.problem, construction.lines()).cost


def value_of(pairing) -> float:
    """The Lagrangian, since the solver leaves the rows a little unmet. Seats that are left empty count for nothing."""
    rows = pairing.master.rows
    values = pairing.columns["value"]
    prices = np.where(rows["price"] < pairing.month.seat_price / 2, rows["price"], 0)
    prices[pairing.seat_rows.stop :] = rows["price"][pairing.seat_rows.stop :]
    return float(pairing.columns["cost"] @ values + prices @ (rows["demand"] - matrix_of(pairing) @ values))


def with_rounding(context, weights: Weights) -> tuple[float, float]:
    """The cost, and what its dives lost."""
    losses = []
    relax = Dive._relax
    steps = Dive.steps

    def relaxing(dive, timer):
        yield from relax(dive, timer)
        losses.append(-value_of(dive.pairing))

    def fixing(master, order, fixed, keep):
        count = fix_columns(master, order, fixed, keep)
        losses[-1] += master.columns["cost"][fixed[:count]].sum()
        return count

    def diving(dive, timer):
        yield from steps(dive, timer)
        losses[-1] += value_of(dive.pairing)

    with (
        patch.object(Dive, "_relax", relaxing),
        patch.object(Dive, "steps", diving),
        patch("crewsched.pairing.column_generation.fix_columns", fixing),
    ):
        return constructed_cost(context, weights), sum(losses)


def main(run: Path) -> None:
    summary = json.loads((run / "summary.json").read_text())
    cheapest = min(read_alternatives(LocalFolder(run)), key=lambda each: each["cost"])
    context = context_of(str(run / "instance"), summary["rules"])
    price = context.month.seat_price
    score = cheapest["cost"] + price * cheapest["uncovered"]
    floor = context.weights.floor
    weighted = constructed_cost(context, floor)
    apart = constructed_cost(context, floor.changed(crew_changes=0)) if context.has_teams else weighted
    plain, rounding = with_rounding(context, Weights())
    parts = {
        "empty seats beyond the proven": price * (cheapest["uncovered"] - summary["unfillable_seats"]),
        "keeping teams together": weighted - apart,
        "the other weights": apart - plain,
        "the search's own loss": rounding - (weighted - cheapest["cost"]),
    }
    gap = score - summary["lower_bound"]
    for name, amount in (parts | {"the bound's slack": gap - sum(parts.values()), "the gap": gap}).items():
        print(f"| {name} | {amount:,.0f} | {amount / score:.2%} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
