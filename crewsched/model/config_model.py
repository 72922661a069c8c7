"""The base of everything that is read from a config, and the kinds of figure that it may hold."""

import re
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from crewsched.model.horizon import DAY, HOUR

LONGEST_DURATION = 1_000_000  # minutes


def as_minutes(value: object) -> object:
    """`9:30`, `9h30` and `9h` are hours and minutes, as in a table."""
    if isinstance(value, bool) or value is None:
        raise ValueError('must be a number of minutes, or "H:MM"')
    match = re.fullmatch(r"(\d+) ?(?:h|[:h]([0-5]\d))", value, re.IGNORECASE) if isinstance(value, str) else None
    return int(match[1]) * HOUR + int(match[2] or 0) if match else value


Minutes = Annotated[int, BeforeValidator(as_minutes), Field(ge=0, le=LONGEST_DURATION)]
Limit = Annotated[int, BeforeValidator(as_minutes), Field(gt=0, le=LONGEST_DURATION)]
DutyMinutes = Annotated[int, BeforeValidator(as_minutes), Field(ge=0, le=DAY)]
Clock = Annotated[int, BeforeValidator(as_minutes), Field(ge=0, lt=DAY)]
Count = Annotated[int, Field(ge=0, le=1000, strict=True)]
Amount = Annotated[float, Field(ge=0, le=1e9)]


class ConfigModel(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    @classmethod
    def defaults(cls) -> dict[str, object]:
        """The default of each field that a config may leave out."""
        optional = {name: field for name, field in cls.model_fields.items() if not field.is_required()}
        return {name: field.get_default() for name, field in optional.items()}
