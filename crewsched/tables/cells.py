"""One cell as text, a number, a duration or a flag. What cannot be read raises ValueError with the cause."""

import math
import re
import unicodedata
from datetime import time, timedelta
from functools import lru_cache

from crewsched.tables.vocabulary import NO, YES, slug

TEXTS_REMEMBERED = 2**17  # the size of caches: an airline's roster has a million cells, most of them repeats


def as_text(value: object) -> str:
    if isinstance(value, str):
        return _tidied(value)
    if isinstance(value, float):
        return "" if math.isnan(value) else str(int(value)) if value.is_integer() else repr(value)
    if isinstance(value, list):
        return "|".join(map(as_text, value))
    return "" if value is None else _tidied(str(value))


@lru_cache(maxsize=TEXTS_REMEMBERED)
def _tidied(text: str) -> str:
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
