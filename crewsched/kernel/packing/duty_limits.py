"""The kernels' tables of a duty's limits. Their rows are *bands* of report times."""

from bisect import bisect_left
from itertools import product
from typing import Any

import numpy as np

from crewsched.checker.rules.duty_limits import added_crew_limits, row_at, why_unfit
from crewsched.kernel.data.layout import (
    ADDED_COLUMNS,
    LOOSEST_BAND,
    MOST_TABLE_LEGS,
    NO_LIMIT,
    SIMPLE_CREW,
    UNFIT_CREW,
    RulesRow,
)
from crewsched.kernel.data.records import Array
from crewsched.model.crew_types import ADDED_CREWS, REST_CLASSES, SIMPLE
from crewsched.model.instance import Flight, Instance
from crewsched.model.rules import DUTY_TABLE_LEGS, Rules

ADDED_KINDS = list(product(ADDED_CREWS, REST_CLASSES))  # the columns of `RulesRow.added_duty`
TABLES = ("table_duty", "table_block", "added_duty", "added_block")


def band_openings(rules: Rules) -> list[int]:
    """The time of day at which each band starts."""
    return sorted({0, *(rules.duty_table or ()), *(rules.added_crew_table or ())})


def crew_of(instance: Instance, rules: Rules, flight: Flight) -> int:
    """`FlightRow.crew`."""
    if flight.crew_type == SIMPLE:
        return SIMPLE_CREW
    if why_unfit(instance, rules, flight):
        return UNFIT_CREW
    return ADDED_KINDS.index((flight.crew_type, instance.rest_class_of(flight.fleet) or REST_CLASSES[-1]))


def duty_tables(rules: Rules) -> dict[str, Array]:
    """Each of TABLES, with the airline's buffer."""
    simple = np.full((2, LOOSEST_BAND + 1, MOST_TABLE_LEGS + 1), NO_LIMIT)
    added = np.full((2, LOOSEST_BAND + 1, ADDED_COLUMNS, 2), NO_LIMIT)
    openings = band_openings(rules)
    for band, opens in enumerate(openings):
        for legs in range(MOST_TABLE_LEGS + 1) if rules.duty_table else ():
            simple[:, band, legs] = row_at(rules.duty_table or {}, opens)[bisect_left(DUTY_TABLE_LEGS, legs)]
        for (column, (crew_type, rest_class)), is_pilot in product(enumerate(ADDED_KINDS), (False, True)):
            if rules.added_crew_of(crew_type):
                limits = added_crew_limits(rules, crew_type, rest_class, is_pilot, opens)
                added[:, band, column, int(is_pilot)] = [NO_LIMIT if each is None else each for each in limits]
    for duty, block in (simple, added):
        duty[duty < NO_LIMIT] -= rules.duty_buffer or 0
        duty[LOOSEST_BAND] = duty[: len(openings)].max(axis=0)
        block[LOOSEST_BAND] = block[: len(openings)].max(axis=0)
    return dict(zip(TABLES, (*simple, *added)))


def allows_as_much(rules: RulesRow, bands: Array, others: Array, cut: int = 0) -> Array:
    """For each two bands: does the first allow all that the other does, with `cut` minutes off each of its limits?"""
    limits = np.hstack([rules[name].reshape(LOOSEST_BAND + 1, -1) for name in TABLES])
    by_band: Any = (limits[:, None] >= limits - cut).all(axis=2)
    return by_band[bands, others]


def looser_bands(rules: RulesRow, bands: Array, others: Array) -> Array:
    """For each two bands, one that allows all that either does."""
    choices = [allows_as_much(rules, bands, others), allows_as_much(rules, others, bands)]
    return np.select(choices, [bands, others], LOOSEST_BAND)
