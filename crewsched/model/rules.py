"""The figures of a rule set and of the cost. Durations and clock times are minutes; None switches a rule off."""

import re
from itertools import pairwise
from typing import Annotated, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from crewsched.model.horizon import DAY, HOUR

MAX_REST_BANDS = 8
MAX_DUTY_BANDS = 48

# Fixed by the wording of the rules, so not settings.
NIGHT_GROUND_STARTS = (22 * HOUR, 5 * HOUR)
EARLY_HOURS = (0, 6 * HOUR)
EARLY_DAYS_IN_A_ROW = 2
EARLY_DAYS_IN_168_HOURS = 4
LATE_HOURS = (23 * HOUR, 6 * HOUR)
LATE_DUTY = 3 * HOUR
LOCAL_NIGHT = (22 * HOUR, 8 * HOUR)
NIGHT_SLEEP = 8 * HOUR
START_AFTER_SINGLE_DAY_OFF = 10 * HOUR
WEEKEND = 48 * HOUR
WEEKEND_MONTH_DAYS = 28
ZONES_THAT_ADD_REST = 3
DUTY_TABLE_LEGS = (2, 4, 5, 6)  # the most legs of each column but the last


def _minutes(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number of minutes, or null to switch the rule off")
    match = re.fullmatch(r"(\d+):([0-5]\d)", value) if isinstance(value, str) else None
    return int(match[1]) * HOUR + int(match[2]) if match else value


Minutes = Annotated[int, BeforeValidator(_minutes), Field(ge=0, le=1_000_000)]
Limit = Annotated[int, BeforeValidator(_minutes), Field(gt=0, le=1_000_000)]
DutyMinutes = Annotated[int, BeforeValidator(_minutes), Field(ge=0, le=DAY)]
Clock = Annotated[int, BeforeValidator(_minutes), Field(ge=0, lt=DAY)]
Count = Annotated[int, Field(ge=0, le=1000, strict=True)]
Amount = Annotated[float, Field(ge=0, le=1e9)]
DutyBand = Annotated[tuple[tuple[Limit, Limit], ...], Field(min_length=5, max_length=5)]


class Figures(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Rules(Figures):
    """One rule set, for one class of aircraft."""

    name: str
    brief: DutyMinutes
    debrief: DutyMinutes
    min_connection: DutyMinutes
    min_connection_change: DutyMinutes
    max_connection: DutyMinutes
    max_connection_night: DutyMinutes | None
    max_duty: DutyMinutes | None
    max_duty_all_night: DutyMinutes | None
    night_flight: tuple[Clock, Clock] | None
    night_ground: tuple[Clock, Clock] | None
    duty_table: Annotated[dict[Clock, DutyBand], Field(max_length=MAX_DUTY_BANDS)] | None
    max_duty_block: Limit | None
    max_landings: Count | None
    extra_landing: bool
    extra_landing_rest: Minutes
    rest: Annotated[tuple[tuple[float, Minutes], ...], Field(min_length=1, max_length=MAX_REST_BANDS)]
    time_zone_rest: Minutes | None
    max_work_7_days: Limit | None
    max_work_14_days: Limit | None
    max_work_month: Limit | None
    max_block_28_days: Limit | None
    max_block_month: Limit | None
    max_block_quarter: Limit | None
    max_block_year: Limit | None
    max_span: Limit | None
    days_off: Annotated[Count, Field(le=31)] | None
    weekend_latest_start: Clock | None
    max_single_days_off: Count | None
    late_finish: bool
    early_hours: bool
    standby_length: tuple[Minutes, Minutes] | None
    reserve_length: tuple[Minutes, Minutes] | None
    max_standby_7_days: Count | None
    max_standby_month: Count | None

    @field_validator("rest")
    @classmethod
    def _bands_rise(cls, bands: tuple[tuple[float, int], ...]) -> tuple[tuple[float, int], ...]:
        if any(not earlier[0] < later[0] or earlier[1] > later[1] for earlier, later in pairwise(bands)):
            raise ValueError("must list [work up to, rest] pairs in rising order")
        return bands

    @field_validator("duty_table")
    @classmethod
    def _table_is_whole(cls, table: dict[int, DutyBand] | None) -> dict[int, DutyBand] | None:
        if table is not None and 0 not in table:
            raise ValueError("needs a row for reports from 0 (midnight)")
        for row in (table or {}).values():
            if any(more > fewer for left, right in pairwise(row) for fewer, more in zip(left, right)):
                raise ValueError("its limits must not rise with the number of legs")
        return table

    @model_validator(mode="after")
    def _connections_fit(self) -> Self:
        if max(self.min_connection, self.min_connection_change) > self.max_connection:
            raise ValueError("max_connection is shorter than a minimum connection")
        return self

    def rest_after(self, work_minutes: int) -> int:
        return next((rest for up_to, rest in self.rest if work_minutes <= up_to), self.rest[-1][1])


class Pay(Figures):
    """What one rank costs."""

    salary: Amount
    guaranteed_hours: Amount
    extra_hour: Amount
    duty_minute: Amount
    reference_duty: Minutes
    deadhead_factor: Amount
    overnight: Amount


class Costs(Pay):
    changed_member: Amount
    changed_leg: Amount
    by_rank: dict[str, Pay] = {}

    @model_validator(mode="before")
    @classmethod
    def _ranks_inherit(cls, figures: object) -> object:
        if not isinstance(figures, dict) or not isinstance(figures.get("by_rank"), dict):
            return figures
        common = {name: figures[name] for name in Pay.model_fields if name in figures}
        ranks = {rank: common | own if isinstance(own, dict) else own for rank, own in figures["by_rank"].items()}
        return figures | {"by_rank": ranks}

    def of(self, rank: str) -> Pay:
        return self.by_rank.get(rank, self)
