"""A linear programme that columns can be added to, solved by coordinate descent on its augmented Lagrangian.

Each row asks for `demand` and has a dual price between `floor` and `ceiling`, which are the costs of a unit too
many and too few. The method is inexact, but it restarts at once and its prices move smoothly, which is what column
generation and diving need.
"""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.jit import entry, inline
from crewsched.kernel.layout import NONE, Array, Record, record

# `pull` is the row's price before clipping: the last settled `price`, plus `stiffness` times the shortfall.
ROW = record(floats="pull floor ceiling stiffness price demand")
COLUMN = np.dtype(
    [(name, np.float64) for name in ("cost", "value", "reduced_cost", "step", "least", "most")]
    + [("key", np.int64)]
    + [(name, np.int32) for name in ("first", "stop", "owner", "naps", "is_legal")],
    align=True,
)
ENTRY = np.dtype([("row", np.int32), ("weight", np.float32), ("leg", np.int32)])
LONGEST_NAP = 12  # sweeps
DUAL_STEP = 0.1  # of the way from price to pull, per sweep; at 0.5 the prices oscillate


class Master(NamedTuple):
    rows: Array
    columns: Array
    entries: Array
    keys: Array  # a hash set of the columns
    size: Array  # columns and entries in use


def new_master(rows: Array, columns: int, entries: int) -> Master:
    keys = np.zeros(1 << (2 * columns).bit_length(), np.int64)
    return Master(rows, np.zeros(columns, COLUMN), np.zeros(entries, ENTRY), keys, np.zeros(2, np.int64))


@inline
def price_of(row: Record) -> float:
    return min(max(row.pull, row.floor), row.ceiling)


@inline
def add_entry(master: Master, row: int, weight: float, leg: int) -> None:
    new = master.entries[master.size[1]]
    new.row, new.weight, new.leg = row, weight, leg
    master.size[1] += 1


@inline
def add_column(master: Master, first: int, cost: float, owner: int, key: int, is_legal: bool) -> None:
    """Of the entries added since there were `first`."""
    column = master.columns[master.size[0]]
    column.first, column.stop, column.cost, column.owner, column.key = first, master.size[1], cost, owner, key
    column.value, column.least, column.most, column.reduced_cost = 0.0, 0.0, np.inf, 0.0
    column.naps, column.is_legal = 0, is_legal
    _set_step(master, column)
    master.size[0] += 1


@inline
def claim_key(master: Master, key: int) -> bool:
    """False if a column already has this key."""
    slot = (key >> 20) & (len(master.keys) - 1)
    while master.keys[slot] != 0:
        if master.keys[slot] == key:
            return False
        slot = (slot + 1) & (len(master.keys) - 1)
    master.keys[slot] = key
    return True


@entry
def sweep(master: Master, sweeps: int, nap_cost: float, stride_seed: int) -> None:
    """An unused column sits out one sweep for each `nap_cost` of its reduced cost."""
    rows, entries, count = master.rows, master.entries, master.size[0]
    for turn in range(sweeps):
        backwards = (turn + stride_seed) & 1
        for index in range(count):
            column = master.columns[count - 1 - index if backwards else index]
            if column.naps > 0:
                column.naps -= 1
                continue
            reduced_cost = column.cost
            for at in range(np.uint64(column.first), np.uint64(column.stop)):
                reduced_cost -= entries[at].weight * price_of(rows[np.uint64(entries[at].row)])
            column.reduced_cost = reduced_cost
            change = min(max(column.value - reduced_cost * column.step, column.least), column.most) - column.value
            if change != 0:
                column.value += change
                _move(master, column, change)
            elif column.value == 0:
                column.naps = min(int(reduced_cost / nap_cost), LONGEST_NAP)
        for number in range(len(rows)):
            row = rows[number]
            shortfall_pull, row.price = row.pull - row.price, row.price + DUAL_STEP * (price_of(row) - row.price)
            row.pull = row.price + shortfall_pull


@entry
def keep_columns(master: Master, keep: Array) -> None:
    """Drop the other columns, and take in any change that was made to rows or values from outside."""
    columns, entries, kept, used = master.columns, master.entries, 0, 0
    for slot in range(len(master.keys)):
        master.keys[slot] = 0
    for number in range(len(master.rows)):
        row = master.rows[number]
        row.pull = row.price + row.stiffness * row.demand
    for number in range(master.size[0]):
        if not keep[number]:
            continue
        columns[kept] = columns[number]
        column, first = columns[kept], used
        for at in range(column.first, column.stop):
            entries[used] = entries[at]
            used += 1
        column.first, column.stop, kept = first, used, kept + 1
        _set_step(master, column)
        _move(master, column, column.value)
        if column.owner != NONE:
            claim_key(master, column.key)
    master.size[0], master.size[1] = kept, used


@entry
def fix_columns(master: Master, order: Array, fixed: Array, keep: Array) -> int:
    """Take each column of `order` once, if its rows still ask for it. Unmark in `keep` what is then unusable."""
    count = 0
    for number in order:
        column = master.columns[number]
        if _is_usable(master, column):
            for at in range(column.first, column.stop):
                master.rows[master.entries[at].row].demand -= master.entries[at].weight
            column.value = max(0.0, column.value - 1)
            fixed[count], count = number, count + 1
    for number in range(master.size[0]):
        keep[number] &= master.columns[number].owner == NONE or _is_usable(master, master.columns[number])
    return count


@inline
def _is_usable(master: Master, column: Record) -> bool:
    """A trip supplies seats and starts, and only draws on the other rows."""
    for at in range(column.first, column.stop):
        if master.entries[at].weight > 0 and master.rows[master.entries[at].row].demand < 0.5:
            return False
    return True


@inline
def _set_step(master: Master, column: Record) -> None:
    curvature = 1e-9
    for at in range(column.first, column.stop):
        curvature += master.rows[master.entries[at].row].stiffness * master.entries[at].weight ** 2
    column.step = 1 / curvature


@inline
def _move(master: Master, column: Record, change: float) -> None:
    for at in range(np.uint64(column.first), np.uint64(column.stop)):
        row = master.rows[np.uint64(master.entries[at].row)]
        row.pull -= row.stiffness * master.entries[at].weight * change
