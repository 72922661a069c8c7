"""The rules and pay that a roster was solved under, as its run, its export or the roster itself records them."""

from dataclasses import dataclass, replace
from operator import attrgetter
from pathlib import Path
from typing import Any

import yaml

from crewsched.config.pay_sets import AS_THE_INSTANCE, Choice, as_choice
from crewsched.config.rule_figures import RuleFigures
from crewsched.config.rule_sets import as_changes, bundled_names, bundled_set, renewed
from crewsched.instances.rosters import ROSTER_HEADER, roster_table
from crewsched.instances.rule_sets import chosen_rules
from crewsched.model.errors import InputError
from crewsched.model.horizon import Horizon
from crewsched.model.roster import Roster
from crewsched.storage.run_files import SUMMARY
from crewsched.tables import cells
from crewsched.tables.grids import Source, read_grid, top_rows
from crewsched.tables.writing import write_csv
from crewsched.tables.yaml_files import read_yaml

RULES_COLUMN = "solved_under"
EXPORT_FIGURES = "solved-under.yaml"
FORMAT_VERSION = 1


@dataclass(frozen=True)
class SolvedUnder:
    place: str
    rules: RuleFigures  # as stored, so without any rule that is newer
    pay: Choice = AS_THE_INSTANCE  # the default stands for a pay that is not recorded


def rules_cell(rules: RuleFigures) -> str:
    """What a roster's RULES_COLUMN holds."""
    changes = as_changes(rules)
    if isinstance(changes, str):
        return changes
    return yaml.safe_dump(changes, default_flow_style=True, sort_keys=False, width=2**31, allow_unicode=True).strip()


def rules_column(roster: Roster, cell: str) -> list[str]:
    """Only each member's first row has the cell, which may be long."""
    firsts = {row.crew: number for number, row in reversed(list(enumerate(roster)))}
    return [cell * (firsts[row.crew] == number) for number, row in enumerate(roster)]


def write_roster(path: Path, roster: Roster, horizon: Horizon, cell: str) -> None:
    """Write a roster with its rules, so that a copy keeps them, and with any pins, so that they outlast a re-plan."""
    has_pins = any(row.is_pinned for row in roster)
    words_of = attrgetter(*ROSTER_HEADER[:-2])
    rows = (
        [*words_of(row), horizon.text(row.start), horizon.text(row.end), *["1" * row.is_pinned] * has_pins, rules]
        for row, rules in zip(roster, rules_column(roster, cell))
    )
    write_csv(path, [*ROSTER_HEADER, *["pinned"] * has_pins, RULES_COLUMN], rows)


def solved_roster_table(roster: Roster, horizon: Horizon, cell: str) -> Any:
    import pyarrow

    column = pyarrow.array(rules_column(roster, cell), pyarrow.string())
    return roster_table(roster, horizon).append_column(RULES_COLUMN, column)


def write_figures(folder: Path, values: dict[str, Any]) -> None:
    """Record in an export's folder the rules and pay under which its roster was judged."""
    figures = {"format_version": FORMAT_VERSION, "rules": values["rules"], "pay": values["pay"]}
    (folder / EXPORT_FIGURES).write_text(yaml.safe_dump(figures, sort_keys=False, allow_unicode=True), "utf-8")


def of_roster(source: Source) -> SolvedUnder | None:
    """The roster's own column comes first, since a file may have been copied into another run's folder."""
    beside = None if source.table is not None else _of_folder(source.path.resolve().parent, str(source.path.parent))
    found = _cells_in(source)
    if not found or (beside and found <= {rules_cell(beside.rules), rules_cell(renewed(beside.rules))}):
        return beside
    place = f"{source}, column '{RULES_COLUMN}'"
    if len(found) > 1:
        raise InputError(f"{place}: its rows were solved under different rules; name the set to use with rules=")
    rules = _rules_in(found.pop(), place)
    return replace(beside, place=str(source), rules=rules) if beside else SolvedUnder(str(source), rules)


def of_run_folder(folder: Path, place: str) -> SolvedUnder | None:
    is_run = (folder / SUMMARY).is_file() and (folder / "config.yaml").is_file()
    return _read(folder / "config.yaml", place) if is_run else None


def _of_folder(folder: Path, place: str) -> SolvedUnder | None:
    if (folder / EXPORT_FIGURES).is_file():
        return _read(folder / EXPORT_FIGURES, place)
    # An old export has no EXPORT_FIGURES, but lies in its run's folder unless the user chose another.
    is_inside = folder.name == "alternatives" or (folder / "export.json").is_file()
    return of_run_folder(folder, place) or (of_run_folder(folder.parent, place) if is_inside else None)


def _read(path: Path, place: str) -> SolvedUnder:
    values = read_yaml(path)
    if values.get("format_version", FORMAT_VERSION) != FORMAT_VERSION:
        raise InputError(f"{path}: format_version {values['format_version']!r} is of a later crewsched; upgrade it")
    rules = values.get("rules")
    pay = values.get("pay")
    if not isinstance(rules, dict) or "name" not in rules or not isinstance(pay, dict | None):
        raise InputError(f"{path}: the rules and pay of the roster are missing; name the set to use with rules=")
    return SolvedUnder(place, rules, as_choice(pay))


def _cells_in(source: Source) -> set[str]:
    grid = read_grid(source, lambda row: RULES_COLUMN in row)
    for top in top_rows(grid):
        if RULES_COLUMN in grid[top]:
            column = list(grid[top]).index(RULES_COLUMN)
            return {cells.as_text(row[column]) for row in grid[top:] if len(row) > column} - {"", RULES_COLUMN}
    return set()


def _rules_in(cell: str, place: str) -> RuleFigures:
    if cell in bundled_names():
        return bundled_set(cell)
    try:
        changes = yaml.safe_load(cell)
        figures = chosen_rules(changes, Path()) if isinstance(changes, dict) else None
    except (yaml.YAMLError, InputError, RecursionError):
        figures = None
    if not isinstance(figures, dict):
        raise InputError(f"{place}: '{cell[:80]}' is not a rule set; name the set to use with rules=")
    return figures
