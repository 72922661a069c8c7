"""ANAC's record of flights (VRA), and its schedule register (SIROS) as a query's export or in full."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from datetime import UTC, date, timedelta, tzinfo
from typing import TypeVar
from zoneinfo import ZoneInfo

from crewsched.model.dialect import PLAIN
from crewsched.model.errors import InputError
from crewsched.tables import cells
from crewsched.tables.grids import top_rows
from crewsched.tables.in_memory import Grid
from crewsched.tables.layouts import Layout
from crewsched.tables.moments import as_moment
from crewsched.tables.reading import header_of, likeness_to
from crewsched.tables.vocabulary import WEEKDAYS_IN_PORTUGUESE, slug, synonyms
from crewsched.timetables.schedule import BRASILIA, DOUBTED, DROPPED, Remark, Schedule, Service

T = TypeVar("T")
Values = Mapping[str, object]

REQUIRED = {
    "airline": "ICAO Empresa Aérea",
    "number": "Número Voo",
    "origin": "ICAO Aeródromo Origem",
    "destination": "ICAO Aeródromo Destino",
    "departure": "Partida Prevista",
    "arrival": "Chegada Prevista",
}
# All headings are fallbacks, since some files have two columns for one thing, such as a code and a name.
LAYOUT = Layout(
    "timetable",
    {},
    tuple(REQUIRED),
    synonyms(
        airline="icao_empresa_aerea sigla_icao_empresa_aerea sg_empresa_icao icao cod_empresa sigla_empresa sg_empresa",
        number="numero_voo no_voo nr_voo n_voo voo",
        origin="icao_aerodromo_origem sigla_icao_aeroporto_origem sg_icao_origem cod_origem sg_origem origem "
        "aeroporto_origem",
        destination="icao_aerodromo_destino icao_aerodromoo_destino sigla_icao_aeroporto_destino sg_icao_destino "
        "cod_destino sg_destino destino aeroporto_destino",
        equipment="modelo_equipamento equip equipamento",
        departure="partida_prevista dt_partida_prevista data_partida_prevista horario_partida",
        arrival="chegada_prevista dt_chegada_prevista data_chegada_prevista horario_chegada",
        actual_departure="partida_real dt_partida_real data_partida_real",
        actual_arrival="chegada_real dt_chegada_real data_chegada_real",
        status="situacao_voo situacao tp_situacao",
        registration="situacao_siros",
        line="codigo_tipo_linha tipo_linha cd_tipo_linha",
        purpose="tipo_servico tipo",
        load="objeto_transporte",
        seats="assentos quant_assentos qtde_assentos numero_assentos",
        first="inicio_operacao",
        last="fim_operacao",
        **dict.fromkeys(WEEKDAYS_IN_PORTUGUESE, ""),
    ),
)
MONTH_FIRST = re.compile(r"(0?[1-9]|1[0-2])/(1[3-9]|[23]\d)/")
REAL_AND_PLANNED = ("departure", "actual_departure", "arrival", "actual_arrival")
PASSENGER_LINES = ("N", "I", "R", "H", "E", "")
FREIGHT_WORDS = ("carga", "postal", "posicionamento", "traslado")

likeness = likeness_to(LAYOUT, PLAIN)


def read_anac(source: str, grid: Grid, zone: tzinfo | None) -> Schedule:
    """`zone` overrides the clock that the format implies."""
    top, names = header_of(grid, LAYOUT, PLAIN) if top_rows(grid) else (0, [])
    if missing := LAYOUT.missing_from(names):
        lacking = ", ".join(f"the {name} (such as '{REQUIRED[name]}')" for name in missing)
        raise InputError(
            f"{source}: not ANAC VRA, ANAC SIROS or IATA SSIM: it has no SSIM leg record, and no column for {lacking}"
        )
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
        if slug(_text(values, "registration")).startswith(("cancelad", "excluid")):
            schedule.remarks.append((airline, Remark(number, DROPPED, "its registration is cancelled")))
            continue
        try:
            schedule.services.append(_service(number, values, zone, is_weekly))
        except ValueError as error:
            if MONTH_FIRST.match(_text(values, "first" if is_weekly else "departure")):
                raise InputError(f"{source}, row {number}: the dates are month first; save them day first") from None
            cause, _, detail = str(error).partition(": ")
            schedule.remarks.append((airline, Remark(number, DROPPED, cause, detail)))
            continue
        if slug(_text(values, "status")).startswith("cancelad"):
            schedule.remarks.append((airline, Remark(number, DOUBTED, "cancelled, but kept because it was scheduled")))
    return schedule


def _service(row: int, values: Values, zone: tzinfo, is_weekly: bool) -> Service:
    if "departure" not in values or "arrival" not in values:
        raise ValueError("no scheduled times")
    for name in (*REQUIRED, *(("first", "last") if is_weekly else ())):
        if name not in values:
            raise ValueError(f"an empty cell: {name}")
    leaves = _read(values, "departure", as_moment)
    lands = _read(values, "arrival", as_moment)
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
        passenger_seats=int(seats) if (seats := _text(values, "seats")).isdecimal() and len(seats) < 4 else None,
        first=first,
        last=last,
        departure=leaves.clock,
        departure_zone=zone,
        arrival=lands.clock + (lands.day - first if lands.day and not is_weekly else timedelta()),
        arrival_zone=zone,
        states_arrival_day=lands.day is not None and not is_weekly,
        weekdays=frozenset(
            n for n, day in enumerate(WEEKDAYS_IN_PORTUGUESE, 1) if not is_weekly or _text(values, day) not in ("", "0")
        ),
        delays=_delays(values),
    )


def _delays(values: Values) -> tuple[timedelta, timedelta] | None:
    """None unless both real times can be read. That is no fault in a timetable."""
    try:
        leaves, left, lands, landed = (as_moment(values[name]) for name in REAL_AND_PLANNED)
    except (KeyError, ValueError, OverflowError):
        return None
    if not all(each.day and each.clock is not None for each in (leaves, left, lands, landed)):
        return None
    return left.as_datetime() - leaves.as_datetime(), landed.as_datetime() - lands.as_datetime()


def _as_day(value: object) -> date:
    day = as_moment(value).day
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
