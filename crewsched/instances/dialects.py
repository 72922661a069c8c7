"""The keys of `instance.yaml` that say how an airline writes its files."""

import re
from typing import Annotated, Literal

from pydantic import BeforeValidator

from crewsched.model.dialect import ANY_TABLE
from crewsched.tables import cells
from crewsched.tables.layouts import OF_AN_INSTANCE, ROSTER
from crewsched.tables.rows import rank_named
from crewsched.tables.vocabulary import ACTIVITIES, TABLES, slug, suggestion

_LAYOUTS = OF_AN_INSTANCE | {ROSTER.table: ROSTER}


def pairs_in(text: str) -> dict[str, str]:
    """Parse a map that is written in one cell, such as `captain: 1 | attendant: 2`."""
    pairs = [pair.partition(":") for pair in text.strip("{}").replace(",", "|").split("|")]
    return {key: value.strip() for key, _, value in pairs}


def _as_pairs(value: object, example: str) -> dict[object, object]:
    pairs = pairs_in(value) if isinstance(value, str) else value
    if not isinstance(pairs, dict) or any(meaning in ("", None) for meaning in pairs.values()):
        raise ValueError(f"must give a meaning for each, as in {{{example}}}")
    if any(isinstance(key, bool) for key in pairs):
        raise ValueError("YAML reads a bare NO, ON, OFF or YES as a flag; put it in quotes")
    return pairs


def _as_codes(value: object) -> dict[str, str]:
    """What each of the airline's codes means: an activity, or else a rank. YAML reads a bare `off` as false."""
    pairs = _as_pairs(value, "FR: off, P1: captain").items()
    meanings = {slug(str(code)): "off" if meaning is False else str(meaning) for code, meaning in pairs}
    return {code: ACTIVITIES.get(slug(meaning)) or rank_named(meaning) for code, meaning in meanings.items()}


def _as_columns(value: object) -> dict[tuple[str, str], str]:
    """Map (table, heading) to a column. A heading applies to every table, unless it is under a table's name."""
    columns = {}
    for key, meaning in _as_pairs(value, "Chapa: crew").items():
        table = TABLES.get(slug(str(key)), slug(str(key))) if isinstance(meaning, dict) else ANY_TABLE
        if table and table not in _LAYOUTS:
            raise ValueError(f"'{key}' is no table{suggestion(table, _LAYOUTS)}")
        layouts = [_LAYOUTS[table]] if table else _LAYOUTS.values()
        for heading, column in meaning.items() if isinstance(meaning, dict) else [(key, meaning)]:
            name = slug(str(column))
            if not any(layout.has(name) for layout in layouts):
                known = (each for layout in layouts for each in layout.columns)
                raise ValueError(f"'{column}' is no column{f' of {table}' * bool(table)}{suggestion(name, known)}")
            columns[table, slug(str(heading))] = name
    return columns


def _as_ignored(value: object) -> frozenset[str]:
    names = value if isinstance(value, list | tuple | set) else re.split("[|;,]", cells.as_text(value).strip("[]"))
    return frozenset(slug(str(name)) for name in names)


DateOrder = Annotated[Literal["day_first", "month_first"], BeforeValidator(lambda value: slug(str(value)))]
Codes = Annotated[dict[str, str], BeforeValidator(_as_codes)]
Columns = Annotated[dict[tuple[str, str], str], BeforeValidator(_as_columns)]
Ignored = Annotated[frozenset[str], BeforeValidator(_as_ignored)]


def is_month_first(order: str | None) -> bool | None:
    return None if order is None else order == "month_first"
