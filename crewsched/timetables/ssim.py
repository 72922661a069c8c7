"""IATA SSIM chapter 7. The positions below are 1-based and inclusive, as the format states them."""

import re
from dataclasses import replace
from datetime import UTC, date, timedelta, timezone

from crewsched.tables.cells import MONTHS
from crewsched.timetables.schedule import DOUBTED, DROPPED, Remark, Schedule, Service

RECORD_LENGTH = 200
FREIGHT_SERVICES = "FVMAHPTKWXDENI"  # cargo, mail, positioning, tests, training and the like
OPEN_ENDED = "00XXX00"
_LEG = re.compile(r"^3.{13}(\d\d[A-Z]{3}\d\d){2}", re.MULTILINE | re.IGNORECASE)


def read_ssim(text: str) -> Schedule | None:
    """None if the text has no leg record."""
    records = text.splitlines()
    if len(records) == 1:  # written as it would be on tape, with no line ends
        records = [text[start : start + RECORD_LENGTH] for start in range(0, len(text), RECORD_LENGTH)]
    if not any(_LEG.match(record) for record in records[:1000]):
        return None
    schedule = Schedule("IATA SSIM")
    mode = None
    before: dict[str, Service] = {}  # the latest leg of each itinerary
    for row, record in enumerate((record.upper().ljust(RECORD_LENGTH) for record in records), 1):
        if record[0] == "2":
            mode = record[1]
        if record[0] != "3":
            continue
        airline = _field(record, 3, 5)
        itinerary = _field(record, 2, 11)
        try:
            if mode not in ("U", "L"):
                raise ValueError("no carrier record before it says whether times are UTC or local")
            service = _service(row, record, is_local=mode == "L")
        except ValueError as error:
            schedule.remarks.append((airline, Remark(row, DROPPED, "an unreadable record", str(error))))
            continue
        if _field(record, 12, 13) > "01" and not _field(record, 193, 193) and _precedes(service, before.get(itinerary)):
            service = replace(service, departure=service.departure + timedelta(1))
            schedule.remarks.append(
                (airline, Remark(row, DOUBTED, "leaves before its previous leg lands, so put a day later"))
            )
        before[itinerary] = service
        schedule.services.append(service)
    return schedule


def _field(record: str, first: int, last: int) -> str:
    return record[first - 1 : last].strip()


def _service(row: int, record: str, is_local: bool) -> Service:
    if not _field(record, 37, 39) or not _field(record, 55, 57):
        raise ValueError("an airport is missing")
    return Service(
        row=row,
        airline=_field(record, 3, 5),
        number=_field(record, 6, 9).zfill(4) + _field(record, 2, 2),
        origin=_field(record, 37, 39),
        destination=_field(record, 55, 57),
        equipment=_field(record, 73, 75),
        carries_passengers=record[13] not in FREIGHT_SERVICES,
        first=_date(_field(record, 15, 21)),
        last=date.max if _field(record, 22, 28) == OPEN_ENDED else _date(_field(record, 22, 28)),
        departure=_clock(_field(record, 44, 47)) + _variation(_field(record, 193, 193)),
        departure_zone=_zone(_field(record, 48, 52)) if is_local else UTC,
        arrival=_clock(_field(record, 58, 61)) + _variation(_field(record, 194, 194)),
        arrival_zone=_zone(_field(record, 66, 70)) if is_local else UTC,
        states_arrival_day=bool(_field(record, 194, 194)),
        weekdays=frozenset(int(day) for day in _field(record, 29, 35) if day != " "),
        every_weeks=max(1, int(_field(record, 36, 36) or 1)),
    )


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
