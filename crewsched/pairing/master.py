"""The master problem: a linear programme that takes new columns.

It is solved by coordinate descent on its augmented Lagrangian. Each row asks for `demand` and has a dual price between
`floor` and `ceiling`, which are the costs of a unit too many and too few. The method is inexact, but it restarts at
once and its prices move smoothly, which is what column generation and diving need.
"""

import numpy as np

from crewsched.kernel.data.layout import NONE
from crewsched.kernel.data.records import Bundle, Flags, Float32, Int64, Longs, Record, Records, new_records
from crewsched.kernel.jit import entry, inline

MOST_SKIPPED_SWEEPS = 12
DUAL_STEP = 0.1  # the share of the way that a price moves to its dual estimate per sweep; at 0.5 prices oscillate
MET = 0.5  # a row that asks for less than this has been met
LEAST_CURVATURE = 1e-9
KEY_SHIFT = 20  # a key's low bits are poorly mixed


class MasterRow(Record):
    dual_estimate: float  # `price`, plus `penalty_parameter` times what the row lacks; not yet clipped
    floor: float  # the least price
    ceiling: float  # the highest price
    penalty_parameter: float  # of the augmented Lagrangian
    price: float  # the dual value as it last settled
    demand: float  # the right-hand side


class MasterColumn(Record):
    cost: float  # of one unit
    value: float  # in the current solution
    reduced_cost: float  # when it was last looked at
    step: float  # by how much a unit of reduced cost moves its value
    least: float  # the lower bound on its value
    most: float  # the upper bound on its value
    key: Int64  # a hash of its owner and legs
    first: int  # the index of its first entry
    stop: int  # one past its last entry
    owner: int  # of the trip; NONE for a member's own column
    length: int  # of the trip, in minutes from its report to the end of its rest
    skipped_sweeps: int  # how many more sweeps will skip it


class MasterEntry(Record):
    row: int  # of the master
    weight: Float32  # the column's coefficient there
    leg: int  # the trip's leg that this entry stands for, or NONE


COLUMNS, ENTRIES = range(2)


class Master(Bundle):
    rows: Records[MasterRow]
    columns: Records[MasterColumn]
    entries: Records[MasterEntry]
    keys: Longs  # a hash set of the columns
    size: Longs  # the COLUMNS and the ENTRIES in use


def new_master(rows: Records[MasterRow], columns: int, entries: int) -> Master:
    keys = np.zeros(1 << (2 * columns).bit_length(), np.int64)
    return Master(
        rows, new_records(MasterColumn, columns), new_records(MasterEntry, entries), keys, np.zeros(2, np.int64)
    )


@inline
def price_of(row: MasterRow) -> float:
    return min(max(row.dual_estimate, row.floor), row.ceiling)


@inline
def add_entry(master: Master, row: int, weight: float, leg: int) -> None:
    new = master.entries[master.size[ENTRIES]]
    new.row = row
    new.weight = weight
    new.leg = leg
    master.size[ENTRIES] += 1


@inline
def add_column(master: Master, first: int, cost: float, owner: int, key: int, length: int) -> None:
    """Add a column made of the entries from index `first` on."""
    column = master.columns[master.size[COLUMNS]]
    column.first = first
    column.stop = master.size[ENTRIES]
    column.cost = cost
    column.owner = owner
    column.key = key
    column.length = length
    column.value = 0.0
    column.least = 0.0
    column.most = np.inf
    column.reduced_cost = 0.0
    column.skipped_sweeps = 0
    _set_step(master, column)
    master.size[COLUMNS] += 1


@inline
def claim_key(master: Master, key: int) -> bool:
    """Add the key to the hash set. False if a column already has it."""
    slot = (key >> KEY_SHIFT) & (len(master.keys) - 1)
    while master.keys[slot] != 0:
        if master.keys[slot] == key:
            return False
        slot = (slot + 1) & (len(master.keys) - 1)
    master.keys[slot] = key
    return True


@entry
def sweep(master: Master, sweeps: int, skip_cost: float, first_direction: int) -> None:
    """Run coordinate descent. An unused column skips one sweep for each `skip_cost` of its reduced cost."""
    rows = master.rows
    entries = master.entries
    count = master.size[COLUMNS]
    for turn in range(sweeps):
        backwards = (turn + first_direction) & 1
        for index in range(count):
            column = master.columns[count - 1 - index if backwards else index]
            if column.skipped_sweeps > 0:
                column.skipped_sweeps -= 1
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
                column.skipped_sweeps = min(int(reduced_cost / skip_cost), MOST_SKIPPED_SWEEPS)
        for number in range(len(rows)):
            row = rows[number]
            excess = row.dual_estimate - row.price
            row.price += DUAL_STEP * (price_of(row) - row.price)
            row.dual_estimate = row.price + excess


@entry
def keep_columns(master: Master, keep: Flags) -> None:
    """Drop the columns not marked in `keep`, and take in any direct change to rows or column values."""
    columns = master.columns
    entries = master.entries
    kept = 0
    used = 0
    for slot in range(len(master.keys)):
        master.keys[slot] = 0
    for number in range(len(master.rows)):
        row = master.rows[number]
        row.dual_estimate = row.price + row.penalty_parameter * row.demand
    for number in range(master.size[COLUMNS]):
        if not keep[number]:
            continue
        columns[kept] = columns[number]
        column = columns[kept]
        first = used
        for at in range(column.first, column.stop):
            entries[used] = entries[at]
            used += 1
        column.first = first
        column.stop = used
        kept += 1
        _set_step(master, column)
        _move(master, column, column.value)
        if column.owner != NONE:
            claim_key(master, column.key)
    master.size[COLUMNS] = kept
    master.size[ENTRIES] = used


@entry
def fix_columns(master: Master, order: Longs, fixed: Longs, keep: Flags) -> int:
    """Take each column of `order` in turn, if its rows still ask for it. Unmark in `keep` what is then unusable."""
    count = 0
    for number in order:
        column = master.columns[number]
        if _is_usable(master, column):
            for at in range(column.first, column.stop):
                master.rows[master.entries[at].row].demand -= master.entries[at].weight
            column.value = max(0.0, column.value - 1)
            fixed[count] = number
            count += 1
    for number in range(master.size[COLUMNS]):
        keep[number] &= master.columns[number].owner == NONE or _is_usable(master, master.columns[number])
    return count


@inline
def _is_usable(master: Master, column: MasterColumn) -> bool:
    """Are all the trip's seats, and its start, still open? Only those have positive coefficients."""
    for at in range(column.first, column.stop):
        if master.entries[at].weight > 0 and master.rows[master.entries[at].row].demand < MET:
            return False
    return True


@inline
def _set_step(master: Master, column: MasterColumn) -> None:
    curvature = LEAST_CURVATURE
    for at in range(column.first, column.stop):
        curvature += master.rows[master.entries[at].row].penalty_parameter * master.entries[at].weight ** 2
    column.step = 1 / curvature


@inline
def _move(master: Master, column: MasterColumn, change: float) -> None:
    for at in range(np.uint64(column.first), np.uint64(column.stop)):
        row = master.rows[np.uint64(master.entries[at].row)]
        row.dual_estimate -= row.penalty_parameter * master.entries[at].weight * change
