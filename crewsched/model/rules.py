"""The figures of a rule set. Durations and clock times are minutes; None switches a rule off."""

import math
from collections.abc import Collection, Iterable
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from crewsched.model.config_model import Clock, ConfigModel, Count, DutyMinutes, Limit, Minutes, as_minutes
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.instance import Flight

MAX_REST_BANDS = 8
MAX_DUTY_BANDS = 48

# Fixed by the wording of the rules, so not settings.
NIGHT_GROUND_STARTS = (22 * HOUR, 5 * HOUR)
NIGHT_MINUTES_PER_EXTRA = 7  # seven minutes at night weigh as eight
STANDBY_MINUTES_PER_WORK = 3  # standby counts a third
EARLY_HOURS = (0, 6 * HOUR)
EARLY_DAYS_IN_A_ROW = 2
EARLY_DAYS_IN_168_HOURS = 4
EARLY_RESET = 48 * HOUR
EARLY_WORKS_IN_A_ROW = 2
MORNING = (6 * HOUR, 8 * HOUR)  # both ends included
MORNING_BARRED_FOR = 48 * HOUR  # from the end of the first of two early works
EARLY_WORKS_THAT_FILL_A_WEEK = 4
OTHER_WORKS_IN_A_FULL_WEEK = 1
LATE_HOURS = (23 * HOUR, 6 * HOUR)
LATE_DUTY = 3 * HOUR
LOCAL_NIGHT = (22 * HOUR, 8 * HOUR)
NIGHT_SLEEP = 8 * HOUR
NIGHTS_IN_A_LONG_REST = 2  # around a single day off, and in a reset
START_AFTER_SINGLE_DAY_OFF = 10 * HOUR
SINGLES_WINDOW = 30 * DAY
ROLLING_YEAR_DAYS = 365
WEEKEND = 48 * HOUR
WEEKEND_MONTH_DAYS = 28
FAR_ZONES = 3  # a journey across this many time zones adds rest, and unsettles the body's clock
MOST_ZONES = 12
STAYS_ACCLIMATISED = 36 * HOUR  # from the last report at the place of acclimatisation
UNACCLIMATISED_CUT = HOUR  # off each limit of a table
UNACCLIMATISED_REST = 2 * HOUR  # added to each rest
UNACCLIMATISED_WORKS_IN_A_ROW = 2
LONG_WORK = 12 * HOUR  # with `adaptation`, the time beyond this is added to the rest...
REST_PER_LONG_MINUTE = 2  # ...so many times
BLOCK_BELOW_DUTY = 90  # minutes, in `added_crew_table`
FREE_STANDBY = 8 * HOUR  # before a call-out with an added crew; any more comes off the duty's limit
DUTY_TABLE_LEGS = (2, 4, 5, 6)  # the most legs in each column of the duty table but the last
# The figures that may differ between the classes of aircraft in one instance.
CLASS_LIMITS = ("max_landings", "max_block_28_days", "max_block_month", "max_block_quarter", "max_block_year")


DutyBand = Annotated[tuple[tuple[Limit, Limit], ...], Field(min_length=5, max_length=5)]
RestBand = tuple[Annotated[float, BeforeValidator(as_minutes)], Minutes]  # (longest work, rest after it)

AddedCrewBand = Annotated[tuple[tuple[Limit, Limit], ...], Field(min_length=3, max_length=3)]
Zones = Annotated[int, Field(ge=FAR_ZONES, le=MOST_ZONES)]


class AddedCrew(ConfigModel):
    """What a composite or a relief crew needs aboard, and may fly."""

    rest_class: Annotated[int, Field(ge=1, le=3)] | None = None  # the worst that will do; None: no facility is needed
    duty: Limit | None = None
    block: Limit | None = None


# The value that means "off" for each figure that has no default.
_NOTHING: dict[str, object] = {
    "brief": 0,
    "debrief": 0,
    "min_connection": 0,
    "min_connection_change": 0,
    "transfer_rest": 0,
    "rest": ((math.inf, 0),),
}


class Rules(ConfigModel):
    """One rule set, for an instance's aircraft. Defaults switch rules off, so a stored run that lacks one loads."""

    name: str
    brief: DutyMinutes
    debrief: DutyMinutes
    debrief_international: DutyMinutes | None = None
    local_clocks: bool = False
    min_connection: DutyMinutes
    min_connection_change: DutyMinutes
    max_connection: DutyMinutes
    max_connection_night: DutyMinutes | None = None
    max_duty: DutyMinutes | None = None
    max_duty_all_night: DutyMinutes | None = None
    night_flight: tuple[Clock, Clock] | None = None
    night_ground: tuple[Clock, Clock] | None = None
    duty_table: Annotated[dict[Clock, DutyBand], Field(max_length=MAX_DUTY_BANDS)] | None = None
    max_duty_block: Limit | None = None
    max_landings: Count | None = None
    extra_landing: bool = False
    extra_landing_rest: Minutes = 0
    added_crew: dict[Literal["composite", "relief"], AddedCrew | None] | None = None
    added_crew_table: Annotated[dict[Clock, AddedCrewBand], Field(max_length=MAX_DUTY_BANDS)] | None = None
    shortest_composite_leg: Limit | None = None
    added_crew_nights: bool = False

    rest: Annotated[tuple[RestBand, ...], Field(min_length=1, max_length=MAX_REST_BANDS)]
    transfer_rest: DutyMinutes = HOUR  # not off by default: without a `city` it changes nothing
    time_zone_rest: Minutes | None = None
    adaptation: dict[Zones, tuple[Limit, Limit]] | None = None
    split_at_midnight: bool = False
    max_work_7_days: Limit | None = None
    max_work_14_days: Limit | None = None
    max_work_month: Limit | None = None
    max_block_28_days: Limit | None = None
    max_block_month: Limit | None = None
    max_block_quarter: Limit | None = None
    max_block_year: Limit | None = None
    rolling_year: bool = False
    max_span: Limit | None = None
    days_off: Annotated[Count, Field(le=31)] | None = None
    weekend_latest_start: Clock | None = None
    max_single_days_off: Count | None = None
    singles_in_30_days: bool = False
    late_start_for_all: bool = False
    undefined_day: bool = False
    late_finish: bool = False
    early_hours: bool = False
    early_reset: bool = False
    early_ride_home: bool = False
    early_duties: bool = False
    standby_length: tuple[Minutes, Minutes] | None = None
    reserve_length: tuple[Minutes, Minutes] | None = None
    max_standby_7_days: Count | None = None
    max_standby_month: Count | None = None
    max_standby_and_duty: Limit | None = None
    duty_buffer: DutyMinutes | None = None  # from here on, an airline's own limits
    rest_buffer: DutyMinutes | None = None
    connection_buffer: DutyMinutes | None = None
    max_layover: Limit | None = None
    max_trip: Limit | None = None
    min_calendar_days_off: Annotated[Count, Field(le=31)] | None = None
    max_early_duties_month: Count | None = None
    max_nights_away_month: Count | None = None
    articles: dict[str, str] | None = None  # by a rule's name, for its violations to cite

    @model_validator(mode="before")
    @classmethod
    def _switch_off(cls, figures: object) -> object:
        """Let null or false switch off any rule, whatever the type of its figure."""
        if not isinstance(figures, dict):
            return figures
        off = cls.defaults() | _NOTHING
        switched_off = [name for name, figure in figures.items() if figure is None or figure is False]
        if "max_connection" in switched_off:
            raise ValueError("max_connection cannot be switched off: it says where a duty ends")
        return figures | {name: off[name] for name in switched_off if name in off}

    @field_validator("rest")
    @classmethod
    def _bands_rise(cls, bands: tuple[tuple[float, int], ...]) -> tuple[tuple[float, int], ...]:
        if any(not earlier[0] < later[0] or earlier[1] > later[1] for earlier, later in pairwise(bands)):
            raise ValueError("must list [work up to, rest] pairs in rising order")
        return bands

    @field_validator("duty_table", "added_crew_table")
    @classmethod
    def _table_is_whole(cls, table: dict[int, DutyBand] | None, info: ValidationInfo) -> dict[int, DutyBand] | None:
        columns = "number of legs" if info.field_name == "duty_table" else "rest class"
        if table is not None and 0 not in table:
            raise ValueError("needs a row for reports from 0 (midnight)")
        for row in (table or {}).values():
            if any(more > fewer for left, right in pairwise(row) for fewer, more in zip(left, right)):
                raise ValueError(f"its limits must not rise with the {columns}")
        return table

    @field_validator("adaptation")
    @classmethod
    def _covers_every_distance(cls, table: dict[int, tuple[int, int]] | None) -> dict[int, tuple[int, int]] | None:
        if table is not None and MOST_ZONES not in table:
            raise ValueError(f"needs a row for up to {MOST_ZONES} zones")
        return table

    @model_validator(mode="after")
    def _connections_fit(self) -> Self:
        if max(self.min_connection, self.min_connection_change) + (self.connection_buffer or 0) > self.max_connection:
            with_buffer = " with connection_buffer" if self.connection_buffer else ""
            raise ValueError(f"max_connection is shorter than a minimum connection{with_buffer}")
        return self

    @property
    def least_rest(self) -> int:
        return self.rest[0][1]

    @property
    def least_planned_rest(self) -> int:
        """The shortest rest after a duty, with the airline's buffer."""
        return self.least_rest + (self.rest_buffer or 0)

    def limit_for(self, name: str, classes: Collection[str]) -> int | None:
        """One of CLASS_LIMITS, for a duty or a total in which these classes of aircraft are flown."""
        limit: int | None = getattr(self, name)
        return limit

    def added_crew_of(self, crew_type: str) -> AddedCrew | None:
        """None if the set does not allow such a crew."""
        return next((figures for name, figures in (self.added_crew or {}).items() if name == crew_type), None)

    def debrief_after(self, flight: Flight) -> int:
        return max(self.debrief, self.debrief_international or 0) if flight.international else self.debrief

    def rest_after(self, work_minutes: int) -> int:
        return next((rest for up_to, rest in self.rest if work_minutes <= up_to), self.rest[-1][1])

    def time_to_adapt(self, zones_east: int) -> int:
        """The free time that acclimatises a member who has gone this many zones east or, if negative, west."""
        table = self.adaptation or {MOST_ZONES: (0, 0)}
        west, east = table[min(most for most in table if most >= min(abs(zones_east), MOST_ZONES))]
        return east if zones_east > 0 else west


class MixedRules(Rules):
    """A rule set for several classes of aircraft. The inherited fields hold the strictest class's figures."""

    class_limits: dict[str, dict[str, int | None]]  # by figure and class

    def limit_for(self, name: str, classes: Collection[str]) -> int | None:
        by_class = self.class_limits.get(name, {})
        is_known = bool(classes) and all(each in by_class for each in classes)
        return strictest(by_class[each] for each in classes) if is_known else super().limit_for(name, classes)


def strictest(limits: Iterable[int | None]) -> int | None:
    return min((limit for limit in limits if limit is not None), default=None)
