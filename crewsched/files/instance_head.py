"""`instance.yaml`, or a workbook's `instance` sheet: the horizon and what holds for every flight."""

from datetime import date
from typing import Annotated
from zoneinfo import available_timezones

from pydantic import BeforeValidator, Field

from crewsched.files import cells
from crewsched.files.grids import Source, read_grid
from crewsched.files.tables import rank_named
from crewsched.files.vocabulary import AIRCRAFT_CLASSES, slug, suggestion
from crewsched.files.yaml_files import read_yaml, validated
from crewsched.model.rules import Figures

FORMAT_VERSION = 1
MAX_SEATS = 50
Seats = Annotated[int, Field(ge=0, le=MAX_SEATS)]


def as_timezone(value: object) -> str:
    name = cells.as_text(value)
    zones = {zone.casefold(): zone for zone in available_timezones()}
    if name.casefold().replace(" ", "_") not in zones:
        raise ValueError(f"unknown time zone '{name}'{suggestion(name, zones.values())}")
    return zones[name.casefold().replace(" ", "_")]


def as_date(value: object) -> date | None:
    day = cells.as_moment(value).day
    if day is None:
        raise ValueError(f"'{value}' is not a date; write YYYY-MM-DD")
    return day


def as_aircraft_class(value: object) -> str:
    if slug(str(value)) not in AIRCRAFT_CLASSES:
        raise ValueError(f"'{value}' is none of jet, turboprop, piston")
    return AIRCRAFT_CLASSES[slug(str(value))]


def as_complement(value: object) -> object:
    """A sheet's cell holds `captain: 1 | attendant: 2`."""
    if isinstance(value, str):
        pairs = [pair.partition(":") for pair in value.strip("{}").replace(",", "|").split("|")]
        value = {rank: count.strip() for rank, _, count in pairs}
    return {rank_named(str(rank)): count for rank, count in value.items()} if isinstance(value, dict) else value


def _as_known_version(value: object) -> object:
    if value != FORMAT_VERSION:
        raise ValueError(f"this crewsched reads version {FORMAT_VERSION}, not {value}; upgrade it")
    return value


class Head(Figures):
    format_version: Annotated[int, BeforeValidator(_as_known_version)] = FORMAT_VERSION
    name: Annotated[str, BeforeValidator(cells.as_text)] = ""
    start: Annotated[date | None, BeforeValidator(as_date)] = None
    end: Annotated[date | None, BeforeValidator(as_date)] = None
    timezone: Annotated[str, BeforeValidator(as_timezone)] = "America/Sao_Paulo"
    aircraft_class: Annotated[str, BeforeValidator(as_aircraft_class)] = "jet"
    open_end: Annotated[bool, BeforeValidator(cells.as_flag)] = False
    complement: Annotated[dict[str, Seats], BeforeValidator(as_complement)] = Field(default={"captain": 1})


def read_head(source: Source | None) -> Head:
    if source is None:
        return Head()
    if source.sheet is None:
        pairs = list(read_yaml(source.path).items())
    else:
        pairs = [(cells.as_text(row[0]), row[1]) for row in read_grid(source, {}) if len(row) > 1 and row[0]]
    given = {slug(key): value for key, value in pairs if value not in (None, "") and slug(key) not in ("key", "chave")}
    return validated(Head, given, f"{source}: ")
