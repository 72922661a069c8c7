"""IATA SSIM chapter 7. The positions below are 1-based and inclusive, as the format states them."""

import re
from dataclasses import replace
from datetime import UTC, date, timedelta, timezone

from crewsched.tables.moments import MONTHS
from crewsched.timetables.schedule import DOUBTED, DROPPED, Remark, Schedule, Service

RECORD_LENGTH = 200
FREIGHT_SERVICES = "FVMAHPTKWXDENI"  # cargo, mail, positioning, tests, training and the like
OPEN_ENDED = "00XXX00"
SURFACE_SERVICES = "UV"
SURFACE_VEHICLES = ("BUS", "TRN", "TRS", "LMO", "LCH", "HOV", "RFS")
OTHERS_OPERATE = "LSXZ"  # a code share, or a wet lease
OPERATED_AS = "050"  # the item of a segment record that names the flight which really operates
_LEG = re.compile(r"^3.{13}(\d\d[A-Z]{3}\d\d){2}", re.MULTILINE | re.IGNORECASE)


def read_ssim(text: str) -> Schedule | None:
    """None if the text has no leg record."""
    records = text.splitlines()
    if len(records) == 1:  # written as it would be on tape, with no line ends
        records = [text[start : start + RECORD_LENGTH] for start in range(0, len(text), RECORD_LENGTH)]
    if not any(_LEG.match(record) for record in records[:1000]):
        return None
    schedule = Schedule("IATA SSIM")
    carrier = ""
    duplicated = {_field(record, 2, 13) for record in records if record[:1] == "4" and record[30:33] == OPERATED_AS}
    before: dict[str, Service] = {}  # the latest leg of each itinerary
    for row, record in enumerate((record.upper().ljust(RECORD_LENGTH) for record in records), 1):
        if record[0] == "2":
            carrier = record
        if record[0] != "3":
            continue
        airline = _field(record, 3, 5)
        itinerary = _field(record, 2, 11)
        try:
            if carrier[1:2] not in ("U", "L"):
                raise ValueError("no carrier record before it says whether times are UTC or local")
            service = _service(row, record, carrier, _field(record, 2, 13) in duplicated)
        except ValueError as error:
            schedule.remarks.append((airline, Remark(row, DROPPED, "an unreadable record", str(error))))
            continue
        if OPEN_ENDED in record[14:28]:
            schedule.remarks.append(
                (airline, Remark(row, DOUBTED, f"{OPEN_ENDED} read as the schedule's own first or last date"))
            )
        if _field(record, 12, 13) > "01" and _precedes(service, before.get(itinerary)):
            service = replace(
                service, departure=service.departure + timedelta(1), arrival=service.arrival + timedelta(1)
            )
            schedule.remarks.append(
                (airline, Remark(row, DOUBTED, "leaves before its previous leg lands, so put a day later"))
            )
        before[itinerary] = service
        schedule.services.append(service)
    return schedule


def _field(record: str, first: int, last: int) -> str:
    return record[first - 1 : last].strip()


def _service(row: int, record: str, carrier: str, is_a_code_share: bool) -> Service:
    """A leg's period and weekdays are those of its own departure. Date variations count from the flight's first leg."""
    if not _field(record, 37, 39) or not _field(record, 55, 57):
        raise ValueError("an airport is missing")
    is_local = carrier[1] == "L"
    first, last = (
        _field(carrier if _field(record, *place) == OPEN_ENDED else record, *place) for place in ((15, 21), (22, 28))
    )
    days_in_the_air = _variation(_field(record, 194, 194)) - _variation(_field(record, 193, 193))
    is_flown = record[13] not in SURFACE_SERVICES and _field(record, 73, 75) not in SURFACE_VEHICLES
    seats = re.match(r"(?:[A-Z]\d{1,3})+", _field(record, 173, 192).partition("VV")[0])
    return Service(
        row=row,
        airline=_field(record, 3, 5),
        number=_field(record, 6, 9).zfill(4) + _field(record, 2, 2),
        origin=_field(record, 37, 39),
        destination=_field(record, 55, 57),
        equipment=_field(record, 73, 75),
        carries_passengers=record[13] not in FREIGHT_SERVICES,
        first=_date(first),
        last=date.max if last in (OPEN_ENDED, "") else _date(last),
        departure=_clock(_field(record, 44, 47)),
        departure_zone=_zone(_field(record, 48, 52)) if is_local else UTC,
        arrival=_clock(_field(record, 58, 61)) + days_in_the_air,
        arrival_zone=_zone(_field(record, 66, 70)) if is_local else UTC,
        states_arrival_day=bool(_field(record, 194, 194)),
        weekdays=frozenset(int(day) for day in _field(record, 29, 35) if day != " "),
        every_weeks=max(1, int(_field(record, 36, 36) or 1)),
        passenger_seats=sum(map(int, re.findall(r"\d+", seats[0]))) if seats else None,
        has_own_pilots=is_flown and not is_a_code_share and _employs(record, _field(record, 132, 134)),
        has_own_cabin_crew=is_flown and not is_a_code_share and _employs(record, _field(record, 135, 137)),
        onward=f"{_field(record, 138, 140)}{_field(record, 141, 144).zfill(4)}{_field(record, 146, 146)}"
        * bool(_field(record, 141, 144)),
    )


def _employs(record: str, employer: str) -> bool:
    """Does the record's airline employ this crew? With no employer named, the aircraft's owner does."""
    airline = _field(record, 3, 5)
    if employer:
        return employer == airline
    return _field(record, 129, 131) in ("", airline) and record[148] not in OTHERS_OPERATE


def _precedes(service: Service, previous: Service | None) -> bool:
    """Does a later leg, dated like the one before it, leave before that one lands?"""
    if previous is None or (previous.first, previous.weekdays) != (service.first, service.weekdays):
        return False
    return service.times_on(service.first)[0] < previous.times_on(service.first)[1]


def _date(text: str) -> date:
    if not re.fullmatch(r"\d\d[A-Z]{3}\d\d", text) or text[2:5].lower() not in MONTHS:
        raise ValueError(f"'{text}' is not a date")
    return date(2000 + int(text[5:]), MONTHS[text[2:5].lower()], int(text[:2]))


def _clock(text: str) -> timedelta:
    if not re.fullmatch(r"([01]\d|2[0-3])[0-5]\d|2400", text):
        raise ValueError(f"'{text}' is not a time")
    return timedelta(hours=int(text[:2]), minutes=int(text[2:]))


def _zone(text: str) -> timezone:
    if text[:1] not in ("+", "-"):
        raise ValueError(f"'{text}' is not an offset from UTC")
    return timezone(_clock(text[1:]) * (-1 if text[0] == "-" else 1))


def _variation(text: str) -> timedelta:
    return timedelta(-1 if text == "A" else int(text or 0))
