"""A weekly timetable: rows with days of operation and a period of validity become one row for each date."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from typing import NoReturn

from crewsched.model.errors import InputError
from crewsched.model.horizon import WEEK_DAYS
from crewsched.model.instance import MAX_FLIGHTS
from crewsched.tables import cells
from crewsched.tables.periods import part_in
from crewsched.tables.rows import Row, Table
from crewsched.tables.vocabulary import NO, WEEKDAYS, WEEKDAYS_IN_PORTUGUESE, slug

DAYS_BEFORE = timedelta(1)
DAYS_AFTER = timedelta(7)  # flights after the horizon are kept, so that crew can get home
FARTHEST_CLOCK = 2  # the most days between a row's own date and its departure's on the instance's clock
LONGEST_VALIDITY = timedelta(400)  # the longest period that is expanded if the horizon has no end
DAILY = ("daily", "diario", "diaria", "diariamente", "todos_os_dias", "todos")
_NUMBERS = {name: number for names in (WEEKDAYS, WEEKDAYS_IN_PORTUGUESE) for number, name in enumerate(names, 1)}
_NUMBERS |= {f"{number + 1}a": number for number in range(1, 6)}  # 2ª is Monday
_BLANKS = " .-_*0"

DepartureDay = Callable[[Row], date | None]  # on the instance's clock


def expand_weeks(table: Table, first: date | None, last: date | None, departure_day: DepartureDay) -> None:
    """Replace each weekly row by dated ones. `first` and `last` are the horizon's days, where they are given."""
    rows: list[Row] = []
    patterns = 0
    written = {_days_text(row.values["days"]) for row in table.rows if "days" in row.values}
    as_days = partial(_as_weekdays_among, others=written - {"1"})
    for row in table:
        is_pattern = _is_a_pattern(row)
        patterns += is_pattern
        rows += _dated_rows(row, first, last, as_days, departure_day) if is_pattern else [row]
        if patterns and len(rows) > MAX_FLIGHTS:
            raise InputError(
                f"{table.source}: its weeks hold over {MAX_FLIGHTS:,} flights, the limit; set start and end"
            )
    if patterns:
        table.notes.append(f"{table.source}: {patterns:,} weekly rows were expanded, with Monday as day 1")
    else:
        unused = (table.headings.pop(name, "") for name in ("days", "valid_from", "valid_until", *WEEKDAYS))
        table.ignored |= {heading: set() for heading in unused if heading}
    table.rows = rows


def as_weekdays(value: object) -> set[int]:
    """Parse days of the week, with Monday as 1, from `12345..`, `1,3,5`, `1111100`, `Seg-Sex` or `daily`."""
    text = _days_text(value)
    if "0" in text or _is_a_mask(text):  # a spreadsheet keeps 0000010 as the number 10
        text = text.zfill(WEEK_DAYS) if text.isdecimal() else text
    words = re.sub(r"[- ]feira", "", text, flags=re.IGNORECASE)
    if slug(text) in DAILY:
        return set(range(1, WEEK_DAYS + 1))
    if len(text) == WEEK_DAYS and re.fullmatch(r"[01.\-_]+|[xX.\-_]+|[S.\-_][T.\-_][Q.\-_]{2}[S.\-_]{2}[D.\-_]", text):
        return {number for number, mark in enumerate(text, 1) if mark not in _BLANKS}
    if re.fullmatch(r"[1-7]-[1-7]", text):
        return set(range(int(text[0]), int(text[2]) + 1)) or _unreadable(text)
    digits = [int(each) for each in text if each in "1234567"]
    # A zero holds a day's place, as in 1030500. Anywhere else it may be a Sunday.
    in_place = len(text) == WEEK_DAYS and all(mark in f"{number}{_BLANKS}" for number, mark in enumerate(text, 1))
    if (in_place or re.fullmatch(r"[1-7 .,;|/_*-]+", text)) and digits == sorted(set(digits)) and digits:
        return set(digits)
    days = set()
    for item in re.split(r"[,;|/]| e ", words):
        ends = re.split(r" ?- ?| (?:a|à|to) ", item.strip())
        numbers = [_NUMBERS.get(slug(word)[:3]) or _unreadable(text) for end in ends for word in end.split() or [""]]
        is_range = len(ends) == len(numbers) == 2
        span = range((numbers[1] - numbers[0]) % WEEK_DAYS + 1) if is_range else ()
        days |= {(numbers[0] - 1 + step) % WEEK_DAYS + 1 for step in span} or set(numbers)
    return days


def _days_text(value: object) -> str:
    return re.sub(r"^(\d+)\.0$", r"\1", cells.as_text(value))


def _is_a_mask(text: str) -> bool:
    """Is this a one or a zero for each day, perhaps without the leading zeros?"""
    return bool(re.fullmatch(r"[01]{2,7}", text))


def _as_weekdays_among(value: object, others: set[str]) -> set[int]:
    """A lone 1 is Monday, or else Sunday's mask without its zeros. The column's other cells tell which."""
    if _days_text(value) != "1" or not any(map(_is_a_mask, others)):
        return as_weekdays(value)
    if all(_is_a_mask(text) and text[0] == "1" for text in others):
        return {WEEK_DAYS}
    raise ValueError("'1' may be Monday, or 0000001 without its zeros; write Mon or Sun")


def _unreadable(text: str) -> NoReturn:
    raise ValueError(f"'{text}' is not days of the week; write them as 12345.. or Mon-Fri, with Monday as 1")


def _is_a_pattern(row: Row) -> bool:
    """Is this a weekly row? One with a date of its own is not, even if it also lists days of the week."""
    has_days = "days" in row.values or any(day in row.values for day in WEEKDAYS)
    if not has_days or any(part_in(row, column).day for column in ("departure", "departure_date")):
        return False
    return "date" not in row.values or ("valid_until" in row.values and "valid_from" not in row.values)


def _dated_rows(
    row: Row, first: date | None, last: date | None, as_days: Callable[[object], set[int]], departure_day: DepartureDay
) -> list[Row]:
    marked = {
        number for number, day in enumerate(WEEKDAYS, 1) if cells.as_text(row.values.get(day, "0")).strip(_BLANKS)
    }
    marked -= {number for number, day in enumerate(WEEKDAYS, 1) if slug(cells.as_text(row.values.get(day))) in NO}
    weekdays = row.read("days", as_days, marked)
    valid_from = part_in(row, "valid_from" if "valid_from" in row.values else "date").day
    valid_until = part_in(row, "valid_until").day
    since = valid_from or first
    until = valid_until or last
    if row.faulty:
        return []
    if since is None or until is None:
        row.fault("days", "a weekly row needs valid_from and valid_until, or else start and end in instance.yaml")
        return []
    if until < since:
        row.fault("valid_until", f"{until} is before {since}")
    since = max(since, first - DAYS_BEFORE) if first else since
    until = min(until, last + DAYS_AFTER if last else since + LONGEST_VALIDITY)
    dated = []
    for number in range(-FARTHEST_CLOCK, (until - since).days + 1 + FARTHEST_CLOCK):
        day = since + timedelta(number)
        if day.isoweekday() not in weekdays or not (valid_from or day) <= day <= (valid_until or day):
            continue
        own_id = {"id": f"{row.text('id')}-{day:%Y%m%d}"} if "id" in row.values else {}
        flight = Row(row.table, row.number, row.values | {"date": day.isoformat()} | own_id)
        # In UTC, the horizon's last evening is already the next day.
        if since <= day <= until or (first or since) <= (departure_day(flight) or date.min) <= (last or until):
            dated.append(flight)
    if not dated:
        row.doubt("operates on no day of the horizon")
    return dated
