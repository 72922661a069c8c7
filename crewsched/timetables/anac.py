"""ANAC's record of flights (VRA), and its schedule register (SIROS) as a query's export or in full."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from datetime import UTC, date, timedelta, tzinfo
from typing import TypeVar
from zoneinfo import ZoneInfo

from crewsched.model.errors import InputError
from crewsched.tables import cells
from crewsched.tables.grids import TITLE_ROWS, Source, known_columns, read_grid
from crewsched.tables.vocabulary import slug, synonyms
from crewsched.timetables.schedule import BRASILIA, DOUBTED, DROPPED, Remark, Schedule, Service

T = TypeVar("T")
Values = Mapping[str, object]

WEEKDAYS = ("seg", "ter", "qua", "qui", "sex", "sab", "dom")
COLUMNS = synonyms(
    airline="icao_empresa_aerea sigla_icao_empresa_aerea icao cod_empresa",
    number="numero_voo numero_do_voo voo no_voo",
    origin="icao_aerodromo_origem sigla_icao_aeroporto_origem origem cod_origem",
    destination="icao_aerodromo_destino sigla_icao_aeroporto_destino destino cod_destino",
    equipment="modelo_equipamento equip",
    departure="partida_prevista horario_partida",
    arrival="chegada_prevista horario_chegada",
    actual_departure="partida_real",
    status="situacao_voo",
    line="codigo_tipo_linha",
    purpose="tipo tipo_servico",
    load="objeto_transporte",
    first="inicio_operacao",
    last="fim_operacao",
    **dict.fromkeys(WEEKDAYS, ""),
)
REQUIRED = ("airline", "number", "origin", "destination", "departure", "arrival")
MONTH_FIRST = re.compile(r"(0?[1-9]|1[0-2])/(1[3-9]|[23]\d)/")
PASSENGER_LINES = ("N", "I", "R", "H", "")
FREIGHT_WORDS = ("carga", "postal", "posicionamento")


def read_anac(source: Source, zone: tzinfo | None) -> Schedule | None:
    """None if the file has no header of ANAC's. `zone` overrides the clock that the format implies."""
    grid = read_grid(source, COLUMNS)
    top = max(range(min(len(grid), TITLE_ROWS)), key=lambda index: known_columns(grid[index], COLUMNS), default=0)
    names = [COLUMNS.get(slug(cells.as_text(cell))) for cell in grid[top]] if grid else []
    if not set(REQUIRED) <= set(names):
        return None
    is_weekly = "first" in names
    is_record = "actual_departure" in names
    schedule = Schedule("ANAC VRA" if is_record else "ANAC SIROS")
    if zone is None and not is_weekly and not is_record:
        schedule.notes.append("The file does not state its time zone: read as Brasília time (else set source_timezone)")
    zone = zone or (UTC if is_weekly else ZoneInfo(BRASILIA))
    for number, row in enumerate(grid[top + 1 :], top + 2):
        values = {
            name: cell for name, cell in zip(names, row) if name and cells.as_text(cell) not in ("", "null", "NA")
        }
        airline = _text(values, "airline")
        if not values:
            continue
        try:
            schedule.services.append(_service(number, values, zone, is_weekly))
        except ValueError as error:
            if MONTH_FIRST.match(_text(values, "first" if is_weekly else "departure")):
                raise InputError(f"{source}, row {number}: the dates are month first; save them day first") from None
            cause, _, detail = str(error).partition(": ")
            schedule.remarks.append((airline, Remark(number, DROPPED, cause, detail)))
            continue
        if slug(_text(values, "status")) == "cancelado":
            schedule.remarks.append((airline, Remark(number, DOUBTED, "cancelled, but kept because it was scheduled")))
    return schedule


def _service(row: int, values: Values, zone: tzinfo, is_weekly: bool) -> Service:
    if "departure" not in values or "arrival" not in values:
        raise ValueError("no scheduled times")
    for name in (*REQUIRED, *(("first", "last") if is_weekly else ())):
        if name not in values:
            raise ValueError(f"an empty cell: {name}")
    leaves = _read(values, "departure", cells.as_moment)
    lands = _read(values, "arrival", cells.as_moment)
    first, last = (_read(values, name, _as_day) for name in (("first", "last") if is_weekly else ("departure",) * 2))
    if leaves.clock is None or lands.clock is None:
        raise ValueError("an unreadable cell: a scheduled time has no time of day")
    purpose = slug(_text(values, "purpose") + " " + _text(values, "load"))
    number = _read(values, "number", cells.as_code)
    if not number.isalnum():
        raise ValueError(f"an unreadable cell: '{number}' is not a flight number")
    return Service(
        row=row,
        airline=_text(values, "airline"),
        number=number.zfill(4) if number.isdigit() else number,
        origin=_text(values, "origin"),
        destination=_text(values, "destination"),
        equipment=_text(values, "equipment"),
        carries_passengers=_text(values, "line") in PASSENGER_LINES
        and not any(word in purpose for word in FREIGHT_WORDS),
        first=first,
        last=last,
        departure=leaves.clock,
        departure_zone=zone,
        arrival=lands.clock + (lands.day - first if lands.day and not is_weekly else timedelta()),
        arrival_zone=zone,
        states_arrival_day=lands.day is not None and not is_weekly,
        weekdays=frozenset(
            n for n, day in enumerate(WEEKDAYS, 1) if not is_weekly or _text(values, day) not in ("", "0")
        ),
    )


def _as_day(value: object) -> date:
    day = cells.as_moment(value).day
    if day is None:
        raise ValueError(f"'{value}' has no date")
    return day


def _text(values: Values, name: str) -> str:
    return unicodedata.normalize("NFKC", cells.as_text(values.get(name))).upper().rstrip(".")


def _read(values: Values, name: str, parse: Callable[[object], T]) -> T:
    try:
        return parse(values[name])
    except (ValueError, OverflowError) as error:
        raise ValueError(f"an unreadable cell: {name}, {error}") from None
