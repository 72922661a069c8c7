"""What to take from a published timetable: the settings of `crewsched import`."""

from datetime import date
from typing import Annotated

from pydantic import BeforeValidator, ValidationInfo

from crewsched.instances.head import AircraftClasses, Seats, as_complement, as_date
from crewsched.instances.zones import as_timezone
from crewsched.model.config_model import ConfigModel
from crewsched.timetables.per_diems import ExchangeRates


def _as_codes(value: object) -> object:
    return [str(code).upper() for code in (value if isinstance(value, list) else [value]) if code not in (None, False)]


def _as_complement(value: object, info: ValidationInfo) -> object:
    return None if str(value).lower() == "full" else as_complement(value, info)


Codes = Annotated[frozenset[str], BeforeValidator(_as_codes)]
Day = Annotated[date, BeforeValidator(as_date)] | None
Zone = Annotated[str, BeforeValidator(as_timezone)] | None


class Selection(ConfigModel):
    airline: Codes
    start: Day
    end: Day
    fleet: Codes
    deadheads: Codes
    source_timezone: Zone
    timezone: Zone
    aircraft_class: AircraftClasses | None
    complement: Annotated[dict[str, Seats] | None, BeforeValidator(_as_complement)]  # None: full crews, by type
    exchange: ExchangeRates
