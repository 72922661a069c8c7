"""One cell as a date, a time of day or both. What cannot be read raises ValueError with the cause."""

import re
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import Literal, NamedTuple

from crewsched.tables.cells import TEXTS_REMEMBERED, as_text
from crewsched.tables.vocabulary import slug

EXCEL_EPOCH = datetime(1899, 12, 30)
EXCEL_DAYS = (20_000, 80_000)  # 1954 to 2119
YEARS = range(1950, 2200)
MONTHS = {
    name: number
    for names in ("jan feb mar apr may jun jul aug sep oct nov dec", "jan fev mar abr mai jun jul ago set out nov dez")
    for number, name in enumerate(names.split(), 1)
}

LAST_MONTH = 12
LATEST_CLOCK = (35, 59)  # 24:15 is in the next night

_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?!\d)|(20\d\d)(\d\d)(\d\d)(?!\d)")
_DAY_FIRST = re.compile(r"(\d{1,2})[-/. ](\d{1,2}|[^\W\d]{3,9})\.?[-/. ](\d{4}|\d{2})(?![\d:])")
_UNSPACED = re.compile(r"(\d{1,2})([^\W\d]{3})(\d{4}|\d{2})(?![\d:])")
_BEFORE_THE_CLOCK = re.compile(r"[ T,]*(?:(?:-|[aà]s|at) +)?", re.IGNORECASE)
_CLOCK = re.compile(
    r"(?:(?P<hour>\d{1,2})(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?(?: ?(?:h|hs|hrs?|min))?|h)"
    r"|(?P<digits>\d{3,4}|\d\d\.\d\d))"
    r" ?(?P<half>[ap])?(?:\.?m\.?)? ?(?P<offset>z|utc|[+-]\d\d(?::?\d\d)?)?"
    r"(?: ?\(?d? ?\+ ?(?P<days>[12])d?\)?)?",
    re.IGNORECASE,
)


class MonthFirstError(ValueError):
    """The text is a valid date only if it is read month first."""


class Moment(NamedTuple):
    """A cell may give the date, the time of day, or both."""

    day: date | None
    clock: timedelta | None
    offset: timezone | None = None
    # How a date that may be swapped was given: day-first `text`, a spreadsheet's date `cell`, or a `serial` number.
    form: Literal["", "text", "cell", "serial"] = ""

    @property
    def if_swapped(self) -> date | None:
        """The date with day and month swapped, if it has two readings, as 01/02/2024 has in a spreadsheet."""
        day = self.day
        return date(day.year, day.day, day.month) if day and self.form and day.day <= LAST_MONTH else None

    def as_datetime(self) -> datetime:
        assert self.day is not None
        return datetime.combine(self.day, time(), self.offset) + (self.clock or timedelta())


NO_MOMENT = Moment(None, None)


def as_moment(value: object, is_month_first: bool = False) -> Moment:
    if isinstance(value, str):
        return _from_cell_text(value, is_month_first)
    if isinstance(value, datetime):
        offset = value.utcoffset()
        day = None if value.year <= 1900 else _checked(value.year, value.month, value.day)
        return Moment(day, _since_midnight(value.time()), None if offset is None else timezone(offset))
    if isinstance(value, date):
        return Moment(_checked(value.year, value.month, value.day), None)
    if isinstance(value, time):
        return Moment(None, _since_midnight(value))
    if isinstance(value, timedelta):
        return Moment(None, value)
    text = as_text(value)
    is_number = isinstance(value, int | float) and not re.fullmatch(r"\d{3,4}|20\d{6}", text)
    return _from_excel_number(float(text)) if is_number else _from_cell_text(text, is_month_first)


@lru_cache(maxsize=TEXTS_REMEMBERED)
def _from_cell_text(cell: str, is_month_first: bool) -> Moment:
    text = as_text(cell)
    if re.fullmatch(r"\d{5}([.,]\d+)?|0[.,]\d+", text):
        return _from_excel_number(float(text.replace(",", ".")))
    return _from_text(text, is_month_first)


def _from_excel_number(days: float) -> Moment:
    if 0 <= days < 1:
        return Moment(None, timedelta(days=days))
    if not EXCEL_DAYS[0] <= days <= EXCEL_DAYS[1]:
        raise ValueError(f"the number {as_text(days)} is not a date or a time; write YYYY-MM-DD HH:MM")
    return as_moment(EXCEL_EPOCH + timedelta(days=days))._replace(form="serial")


def _since_midnight(clock: time) -> timedelta:
    return timedelta(hours=clock.hour, minutes=clock.minute, seconds=clock.second, microseconds=clock.microsecond)


def _checked(year: int, month: int, day: int) -> date:
    if year not in YEARS:
        raise ValueError(f"the year {year} is outside {YEARS.start}-{YEARS.stop - 1}")
    return date(year, month, day)


def _from_text(text: str, is_month_first: bool) -> Moment:
    moment = NO_MOMENT
    try:
        if match := _YEAR_FIRST.match(text):
            moment = Moment(_checked(*(int(part) for part in match.groups() if part)), None)
        elif match := _DAY_FIRST.match(text) or _UNSPACED.match(text):
            moment = _date_of(match[1], match[2], match[3], is_month_first)
    except MonthFirstError:
        raise MonthFirstError(f"'{text}' is a date only if read month first") from None
    except ValueError as error:
        order = "month" if is_month_first else "day"
        raise ValueError(f"'{text}' is not a date ({error}); write YYYY-MM-DD, or the {order} first") from None
    rest = _BEFORE_THE_CLOCK.sub("", text[match.end() :], count=1) if match else text
    if not rest:
        return moment
    clock = _CLOCK.fullmatch(rest)
    if not clock:
        raise ValueError(f"'{text}' is not a date and time; write YYYY-MM-DD HH:MM")
    if moment.day is None and clock["offset"] == "+01":  # beside a time alone, this is how timetables mark the next day
        return moment._replace(clock=_clock_of(text, clock) + timedelta(days=1))
    return moment._replace(clock=_clock_of(text, clock), offset=_offset_of(clock["offset"]))


def _date_of(first: str, second: str, year_text: str, is_month_first: bool) -> Moment:
    year = int(year_text) + (2000 if len(year_text) == 2 else 0)
    if not second.isdigit():
        return Moment(_checked(year, MONTHS.get(slug(second)[:3], 0), int(first)), None)
    if is_month_first:
        return Moment(_checked(year, int(first), int(second)), None)
    if int(second) > LAST_MONTH >= int(first):
        _checked(year, int(first), int(second))
        raise MonthFirstError
    return Moment(_checked(year, int(second), int(first)), None, form="text")


def _clock_of(text: str, match: re.Match[str]) -> timedelta:
    if match["digits"]:
        hour, minute = divmod(int(match["digits"].replace(".", "")), 100)
    else:
        hour = int(match["hour"])
        minute = int(match["minute"] or 0)
    second = (match["second"] or "0").replace(",", ".")
    latest = (12, 59) if match["half"] else (24, 0) if match["digits"] or match["days"] else LATEST_CLOCK
    if minute > 59 or float(second) >= 60 or (hour, minute) > latest:
        raise ValueError(f"'{text}' is not a time of day")
    if match["half"]:
        hour = hour % 12 + (12 if match["half"].lower() == "p" else 0)
    return timedelta(days=int(match["days"] or 0), hours=hour, minutes=minute, seconds=float(second))


def _offset_of(text: str | None) -> timezone | None:
    if text is None:
        return None
    digits = re.sub(r"\D", "", text).ljust(4, "0")
    return timezone((-1 if text[0] == "-" else 1) * timedelta(hours=int(digits[:2]), minutes=int(digits[2:])))
