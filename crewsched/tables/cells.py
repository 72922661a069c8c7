"""One cell as text, a number, a flag, a date or a time. What cannot be read raises ValueError with the cause."""

import math
import re
import unicodedata
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from typing import NamedTuple

from crewsched.tables.vocabulary import NO, YES, slug

EXCEL_EPOCH = datetime(1899, 12, 30)
EXCEL_DAYS = (20_000, 80_000)  # 1954 to 2119
YEARS = range(1950, 2200)
MONTHS = {
    name: number
    for names in ("jan feb mar apr may jun jul aug sep oct nov dec", "jan fev mar abr mai jun jul ago set out nov dez")
    for number, name in enumerate(names.split(), 1)
}

_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?!\d)")
_DAY_FIRST = re.compile(r"(\d{1,2})[-/. ](\d{1,2}|[^\W\d]{3,9})\.?[-/. ](\d{4}|\d{2})(?![\d:])")
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?(?:h|min)?|h)"
    r" ?(?P<half>[ap])?(?:\.?m\.?)? ?(?P<offset>z|utc|[+-]\d\d(?::?\d\d)?)?",
    re.IGNORECASE,
)


class Moment(NamedTuple):
    """A cell may give the date, the time of day, or both."""

    day: date | None
    clock: timedelta | None
    offset: timezone | None = None
    if_month_first: date | None = None  # the other reading of 01/02/2024

    def as_datetime(self) -> datetime:
        assert self.day is not None
        return datetime.combine(self.day, time(), self.offset) + (self.clock or timedelta())

    def date_in(self, zone: tzinfo) -> date:
        return (self.as_datetime().astimezone(zone) if self.offset else self.as_datetime()).date()


def as_text(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else str(int(value)) if value.is_integer() else repr(value)
    if isinstance(value, list):
        return "|".join(map(as_text, value))
    text = "" if value is None else str(value)
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFC", text) if unicodedata.category(c) != "Cf")
    if text.startswith('="') and text.endswith('"'):  # how exports keep Excel from dropping leading zeros
        text = text[2:-1]
    return " ".join(text.split())


def as_code(value: object) -> str:
    """An airport, airline, fleet or flight number. A spreadsheet may have made a decimal of it."""
    text = unicodedata.normalize("NFKC", as_text(value)).upper().rstrip(".")
    if text and not any(character.isalnum() for character in text):
        raise ValueError(f"'{text}' is not a code")
    return re.sub(r"^(\d+)[.,]0$", r"\1", text)


def as_number(value: object) -> float:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    text = as_text(value).removeprefix("R$").removeprefix("$").replace(" ", "")
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        raise ValueError(f"'{text}' may be a decimal or a thousand; write it without a thousands mark")
    if re.fullmatch(r"[+-]?\d+([.,]\d+)?[eE][+-]?\d\d?", text):
        return float(text.replace(",", "."))
    for thousands, decimal in (".,", ",."):
        if re.fullmatch(rf"[+-]?(\d*|\d{{1,3}}(\{thousands}\d{{3}})+)(\{decimal}\d+)?", text) and text.strip("+-"):
            return float(text.replace(thousands, "").replace(decimal, "."))
    raise ValueError(f"'{as_text(value)}' is not a number")


def as_duration(value: object, minutes_per_unit: int) -> float:
    """A bare number is in the column's own unit; `9h30` and `9:30` are hours and minutes."""
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute)
    if isinstance(value, timedelta):
        return value / timedelta(minutes=minutes_per_unit)
    if match := re.fullmatch(r"(\d+) ?(?:h|[:h]([0-5]\d)(?::00|min)?)", as_text(value), re.IGNORECASE):
        return (int(match[1]) * 60 + int(match[2] or 0)) / minutes_per_unit
    return as_number(value)


def as_flag(value: object) -> bool:
    word = slug(re.sub(r"([.,]0+)?([eE]\+00)?$", "", as_text(value)))
    if word not in YES | NO:
        raise ValueError(f"'{as_text(value)}' is neither 1 (yes) nor 0 (no)")
    return word in YES


def as_moment(value: object) -> Moment:
    if isinstance(value, int | float) or re.fullmatch(r"\d{5}([.,]\d+)?|0[.,]\d+", as_text(value)):
        value = _from_excel_number(float(as_text(value).replace(",", ".")))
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
    return _moment_from_text(as_text(value))


def _from_excel_number(days: float) -> date | timedelta:
    if 0 <= days < 1:
        return timedelta(days=days)
    if not EXCEL_DAYS[0] <= days <= EXCEL_DAYS[1]:
        raise ValueError(f"the number {as_text(days)} is not a date or a time; write YYYY-MM-DD HH:MM")
    return EXCEL_EPOCH + timedelta(days=days)


def _since_midnight(clock: time) -> timedelta:
    return timedelta(hours=clock.hour, minutes=clock.minute, seconds=clock.second, microseconds=clock.microsecond)


def _checked(year: int, month: int, day: int) -> date:
    if year not in YEARS:
        raise ValueError(f"the year {year} is outside {YEARS.start}-{YEARS.stop - 1}")
    return date(year, month, day)


def _moment_from_text(text: str) -> Moment:
    day = None
    other_reading = None
    rest = text
    try:
        if match := _YEAR_FIRST.match(text):
            day = _checked(*map(int, match.groups()))
        elif match := _DAY_FIRST.match(text):
            year = int(match[3]) + (2000 if len(match[3]) == 2 else 0)
            first = int(match[1])
            second = int(match[2]) if match[2].isdigit() else MONTHS.get(slug(match[2])[:3], 0)
            day = _checked(year, second, first)
            other_reading = date(year, first, second) if match[2].isdigit() and first <= 12 else None
    except ValueError as error:
        raise ValueError(f"'{text}' is not a date ({error}); write YYYY-MM-DD, or the day first") from None
    if match:
        rest = text[match.end() :].lstrip(" T,")
    if not rest:
        return Moment(day, None, None, other_reading)
    clock = _CLOCK.fullmatch(rest)
    if not clock:
        raise ValueError(f"'{text}' is not a date and time; write YYYY-MM-DD HH:MM")
    return Moment(day, _clock_of(text, clock), _offset_of(clock["offset"]), other_reading)


def _clock_of(text: str, match: re.Match[str]) -> timedelta:
    hour = int(match["hour"])
    minute = int(match["minute"] or 0)
    second = (match["second"] or "0").replace(",", ".")
    if minute > 59 or float(second) >= 60 or (hour, minute) > ((12, 59) if match["half"] else (24, 0)):
        raise ValueError(f"'{text}' is not a time of day")
    if match["half"]:
        hour = hour % 12 + (12 if match["half"].lower() == "p" else 0)
    return timedelta(hours=hour, minutes=minute, seconds=float(second))


def _offset_of(text: str | None) -> timezone | None:
    if text is None:
        return None
    digits = re.sub(r"\D", "", text).ljust(4, "0")
    return timezone((-1 if text[0] == "-" else 1) * timedelta(hours=int(digits[:2]), minutes=int(digits[2:])))
