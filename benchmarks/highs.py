"""Our solver of the relaxation against HiGHS, on the masters of the first window that construction pairs.

python benchmarks/highs.py INSTANCE RULES

Each round adds columns, and must then solve the master again. HiGHS's simplex gets the optimal basis of the master
without those columns for nothing. Its interior-point method starts afresh, and does no crossover.
"""

import sys
import time
from copy import copy, deepcopy

import highspy
import numpy as np
from contexts import context_of
from scipy.sparse import csc_array

from crewsched.kernel.data.trips import stretches
from crewsched.model.timer import Timer
from crewsched.pairing.column_generation import SKIP_COST, ColumnGeneration
from crewsched.pairing.master import COLUMNS, sweep
from crewsched.pairing.penalties import Penalties
from crewsched.search.hybrid.construction.pairing_stages import PairingStages
from crewsched.search.hybrid.construction.parts import Given, Results

ROUNDS = (10, 25, 40)
LONGEST = 60  # seconds, for each solve
NEAR = 1e-3  # of the optimum
SWEEPS = 75  # between two checks
CHECKS = 3  # in a row


def matrix_of(pairing: ColumnGeneration) -> csc_array:
    columns = pairing.columns
    lengths = columns["stop"] - columns["first"]
    entries = pairing.master.entries[stretches(columns["first"], lengths)]
    shape = len(pairing.master.rows), len(columns)
    matrix = csc_array((entries["weight"].astype(float), entries["row"], np.r_[0, np.cumsum(lengths)]), shape)
    matrix.sum_duplicates()
    return matrix


def highs_for(pairing: ColumnGeneration, most: np.ndarray, **options: object) -> highspy.Highs:
    """A row's ceiling and floor are the costs of a unit too few and too many."""
    rows = pairing.master.rows
    columns = pairing.columns
    matrix = matrix_of(pairing)
    highs = highspy.Highs()
    for name, value in ({"output_flag": False, "threads": 1, "time_limit": float(LONGEST)} | options).items():
        highs.setOptionValue(name, value)
    highs.addRows(len(rows), rows["demand"], rows["demand"], 0, [], [], [])
    entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    highs.addCols(len(columns), columns["cost"], columns["least"], most, *entries)
    for sign, prices in ((1.0, rows["ceiling"]), (-1.0, rows["floor"])):
        [own] = np.nonzero(np.isfinite(prices))
        count = len(own)
        limits = np.zeros(count), np.full(count, np.inf)
        highs.addCols(count, sign * prices[own], *limits, count, np.arange(count), own, np.full(count, sign))
    return highs


def timed(highs: highspy.Highs) -> tuple[str, float | None]:
    """The seconds, and the optimum if it was reached."""
    highs.setOptionValue("time_limit", highs.getRunTime() + LONGEST)
    began = time.perf_counter()
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return f"over {LONGEST}", None
    return f"{time.perf_counter() - began:.2f}", highs.getInfo().objective_function_value


def compare(pairing: ColumnGeneration, older: int, sweep_once) -> None:
    """The master has `older` columns from before this round."""
    most = pairing.columns["most"].copy()
    interior, optimum = timed(highs_for(pairing, most, solver="ipm", run_crossover="off"))
    simplex = highs_for(pairing, np.where(np.arange(len(most)) < older, most, 0), solver="ipm")
    warm = "no basis"
    if timed(simplex)[1] is not None:
        simplex.setOptionValue("solver", "simplex")
        simplex.setOptionValue("simplex_strategy", 4)  # primal, since new columns leave the basis feasible
        simplex.changeColsBounds(len(most), np.arange(len(most)), pairing.columns["least"], most)
        warm, _ = timed(simplex)
    exact = seconds_to_reach(pairing, optimum) if optimum else ""
    began = time.perf_counter()
    sweep_once()
    ours = time.perf_counter() - began
    size = f"{len(pairing.master.rows):,} | {len(most):,}"
    print(f"| {pairing.rounds} | {size} | {ours:.3f} | {exact} | {warm} | {interior} |", flush=True)


def seconds_to_reach(pairing: ColumnGeneration, optimum: float) -> str:
    """Sweep a copy of the master until its Lagrangian stays near the optimum."""
    pairing = copy(pairing)
    pairing.master = deepcopy(pairing.master)
    penalties = Penalties(pairing, np.zeros(len(pairing.seat_legs)))
    matrix = matrix_of(pairing)
    rows = pairing.master.rows
    seconds = 0.0
    near = 0
    while near < CHECKS and seconds < LONGEST:
        began = time.perf_counter()
        sweep(pairing.master, SWEEPS, SKIP_COST * pairing.month.duty_cost, 0)
        penalties.adapt(SWEEPS)
        seconds += time.perf_counter() - began
        values = pairing.columns["value"]
        lagrangian = pairing.columns["cost"] @ values + rows["price"] @ (rows["demand"] - matrix @ values)
        near = near + 1 if abs(lagrangian / optimum - 1) < NEAR else 0
    return f"{seconds:.2f}" if near == CHECKS else f"over {LONGEST}"


def main(path: str, rules: str) -> None:
    context = context_of(path, rules)
    round_steps = ColumnGeneration.round_steps
    usual = ColumnGeneration.sweep
    older = []

    def noting(pairing, sweeps):
        pairing._make_room()
        older.append(int(pairing.master.size[COLUMNS]))
        return round_steps(pairing, sweeps)

    def comparing(pairing, sweeps):
        if pairing.rounds in ROUNDS:
            compare(pairing, older[-1], lambda: usual(pairing, sweeps))
        else:
            usual(pairing, sweeps)

    ColumnGeneration.round_steps = noting
    ColumnGeneration.sweep = comparing
    print(
        "| round | rows | columns | our round, s | ours to 0.1%, s | simplex, s | interior point, s |\n"
        + "|---" * 7
        + "|"
    )
    window = next(PairingStages(context, 1).windows())
    for _ in window.solve(Given(Results(), context.rng, Timer(None))):
        if len(older) >= ROUNDS[-1]:
            break


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
