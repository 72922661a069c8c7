"""From the prices of an inexact solver to a proven bound: lower them until no trip gains."""

import math
from collections.abc import Generator

import numpy as np

from crewsched.kernel.data.records import Array
from crewsched.pairing.column_generation import ColumnGeneration
from crewsched.pairing.pricer import ALL_TRIPS, BLOCK_ROW, LOWER_PRICES, PAID_ROW
from crewsched.pairing.searches import Wanted

MOST_PASSES = 100
ROUNDING = 1e-3  # cost that a trip may still gain after a proof; the bound gives up as much for each seat and start
SINGLE_PRECISION = 1e-6  # relative rounding error of the master's float32 coefficients


def prove(pairing: ColumnGeneration) -> Generator[None, None, float]:
    """The dual objective, after lowering seat prices until an exact pass finds no trip that gains.

    Prices only fall, so a search that has passed need not be checked again, unless foreign duties have become cheaper.
    """
    rows = pairing.master.rows
    query = pairing.query
    before = rows.copy()
    tolerance = query["tolerance"]
    rows["floor"][pairing.seat_rows] = -np.inf
    rows["dual_estimate"] = np.clip(rows["price"], rows["floor"], rows["ceiling"])
    of_groups = rows["dual_estimate"][query["first_group_row"] :]
    of_groups[of_groups < ROUNDING] = 0  # the price of a slack row only tends to 0
    query["is_exact"] = True
    pairing.set_deadlines()
    query["mode"] = LOWER_PRICES
    query["tolerance"] = ROUNDING
    foreign = rows[query["foreign_row"]]
    for _ in range(MOST_PASSES):
        foreign_price = foreign["dual_estimate"]
        has_passed = yield from _lower_prices(pairing)
        if foreign["dual_estimate"] == foreign_price:
            break
        has_passed = False
    score = _dual_objective(pairing) if has_passed else -math.inf
    rows[:] = before
    query["mode"] = ALL_TRIPS
    query["tolerance"] = tolerance
    return score


def _lower_prices(pairing: ColumnGeneration) -> Generator[None, None, bool]:
    """Returns whether each search has tried every duty, and found no trip that gains. The shortlist does most."""
    for groups in _with_equal_duty_values(pairing):
        unproven = pairing.searches(groups)
        for _ in range(MOST_PASSES):
            gaining = unproven
            for _ in range(MOST_PASSES):
                gaining = gaining and (yield from _lowered(pairing, groups, gaining, False))
            if not (unproven := (yield from _lowered(pairing, groups, unproven, True))):
                break
        else:
            return False
    return True


def _lowered(
    pairing: ColumnGeneration, groups: Array, searches: list[Wanted], tries_every_duty: bool
) -> Generator[None, None, list[Wanted]]:
    pairing.master.rows["price"] = pairing.master.rows["dual_estimate"]
    pairing.query["tries_every_duty"] = tries_every_duty
    return pairing.price(groups, searches)


def _with_equal_duty_values(pairing: ColumnGeneration) -> list[Array]:
    """The groups in sets, within which the same legs are worth operating.

    Each set starts with its lowest price on credit, since the others' excess is charged only on whole minutes.
    """
    month = pairing.month
    rows = pairing.master.rows["dual_estimate"][pairing.query["first_group_row"] :].reshape(month.groups, -1)
    groups = pairing.groups[np.argsort(rows[pairing.groups, PAID_ROW])]
    operating = rows[groups, BLOCK_ROW] + (0 if len(month.problem.pay) else rows[groups, PAID_ROW])
    sets = np.unique(np.column_stack([month.profiles[groups], operating]), axis=0, return_inverse=True)[1].ravel()
    return [groups[sets == each] for each in np.unique(sets)]


def _dual_objective(pairing: ColumnGeneration) -> float:
    rows = pairing.master.rows
    members = pairing.member_columns
    supplies = pairing.master.entries[: members["stop"][-1]].reshape(len(members), -1)
    worth = (supplies["weight"] * rows["dual_estimate"][supplies["row"]]).sum(axis=1) * (1 + SINGLE_PRECISION)
    reduced_costs = members["cost"] - worth
    crew = np.minimum(reduced_costs * members["least"], reduced_costs * members["most"]).sum()
    return float(rows["dual_estimate"] @ rows["demand"] + crew - ROUNDING * np.abs(rows["demand"]).sum())
