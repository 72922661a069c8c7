"""The tables that kernels read, and the one representation of a roster.

A roster is an array of lines, one per member. A line is that member's legs in time order. A leg is
`flight * SEATS + seat`, where flights are numbered by departure, seat 0 is a deadhead and the others are the
ranks; so legs sort by time, and index any table by flight and seat. Duties, rests and days off are not stored:
they follow from the legs. The thesis's gene is the stretch of a line that starts on one day.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from crewsched.model.instance import MAX_DAYS, MAX_RANKS
from crewsched.model.rules import EARLY_DAYS_IN_168_HOURS, MAX_DUTY_BANDS, MAX_REST_BANDS

Array: TypeAlias = NDArray[Any]
Record: TypeAlias = Any  # one element of a structured array, which numba passes by reference

SEATS = MAX_RANKS + 1
RIDE = 0
MAX_LEGS = 244  # in one line
MAX_MONTHS = 4
PAD_DAYS = 8  # day tables reach this far to either side of the horizon; kernels count days from the first of them
TABLE_DAYS = MAX_DAYS + 2 * PAD_DAYS
PAST_DAYS = 28  # totals look this far back
NO_LIMIT = 2**27
NONE = -1


def record(ints: str = "", floats: str = "", **arrays: tuple[type, Any]) -> np.dtype[Any]:
    fields: list[tuple[Any, ...]] = [(name, np.float64) for name in floats.split()]
    fields += [(name, np.int32) for name in ints.split()]
    return np.dtype(fields + [(name, kind, shape) for name, (kind, shape) in arrays.items()], align=True)


LINE = record(
    # `breach` measures how far the line is from legal; `waiting` is what the thesis does not charge of `cost`;
    # `change` is the cost of departing from the initial roster.
    floats="cost breach denied waiting change",
    ints="count block",
    legs=(np.int32, MAX_LEGS),
)

FLIGHT = record(
    """departure arrival origin destination block report release
    tail number min_same_aircraft min_change max_ground
    night_by_report night_by_release night_flown duty_band
    day first_early last_early late_night may_follow_single
    east west kind slot onward"""
    # night_by_*: night minutes on the ground's window since a fixed origin. night_flown: what the flight's own window
    # adds to that. *_early: the first and last day whose early hours a duty with this report or release can touch.
    # late_night: the night in which the release falls. east, west: its farthest clocks. kind: what it asks of crew.
    # slot: its place in `departures`. onward: the slot of the first departure from where it lands.
)

# A duty, a pre-assigned activity, or (as the last of a line) the horizon's end; and the free time declared before it.
WORK = record(
    """start end rested destination day block thirds first_early last_early late_night may_follow_single
    off_start off_end off_state closed_break"""
)

MEMBER = record(
    floats="salary guarantee extra_minute duty_minute reference_duty ride_minute hours_scale requested",
    ints="""base home_row start_airport seat quarter_flown year_flown
    ground_from free_from vacation_from fixed_to rivals_from rivals_to
    released rested earliest_report zones_owed span_start late_night month_thirds month_block
    singles_this_month singles_last_month early_count""",
    # From `released` on, the fields carry the history in. The totals are from each day on, starting PAST_DAYS back.
    thirds_from=(np.int32, PAST_DAYS + PAD_DAYS),
    block_from=(np.int32, PAST_DAYS + PAD_DAYS),
    early_days=(np.int32, EARLY_DAYS_IN_168_HOURS),
    early_reports=(np.int32, EARLY_DAYS_IN_168_HOURS),
    days_off_due=(np.int32, MAX_MONTHS),
    requested_before=(np.float64, TABLE_DAYS + 1),
)

RULES = record(
    """min_connection max_connection max_duty max_duty_all_night max_landings extra_landing extra_landing_rest
    least_rest time_zone_rest max_work_7_days max_work_14_days max_work_month
    max_block_28_days max_block_month max_block_quarter max_block_year
    max_span max_single_days_off late_finish early_hours open_end days months end
    month_opens counts_from frozen_until frozen_legs seats_left_empty""",
    floats="changed_member changed_leg",
    rest_up_to=(np.int32, MAX_REST_BANDS),
    rest=(np.int32, MAX_REST_BANDS),
    table_duty=(np.int32, (MAX_DUTY_BANDS, 8)),  # by band and operated legs
    table_block=(np.int32, (MAX_DUTY_BANDS, 8)),
    quarter=(np.int32, MAX_MONTHS),
    year=(np.int32, MAX_MONTHS),
    needs_weekend=(np.int32, MAX_MONTHS),
    midnight=(np.int32, TABLE_DAYS + 1),
    month=(np.int32, TABLE_DAYS),
    first_flight=(np.int32, TABLE_DAYS + 1),
    next_saturday=(np.int32, TABLE_DAYS + 1),
    weekend_latest=(np.int32, TABLE_DAYS),
    late_opens=(np.int32, TABLE_DAYS),
    late_closes=(np.int32, TABLE_DAYS),
    night_opens=(np.int32, TABLE_DAYS),
    night_closes=(np.int32, TABLE_DAYS),
    # The evaluator's scratch space.
    days_taken=(np.int32, MAX_MONTHS),
    singles_taken=(np.int32, MAX_MONTHS + 1),  # the last is for the month before
    longest_weekend=(np.int32, MAX_MONTHS),
    early_days=(np.int32, TABLE_DAYS),
    early_reports=(np.int32, TABLE_DAYS),
)


class Problem(NamedTuple):
    rules: Array  # one RULES
    flights: Array  # FLIGHT
    members: Array  # MEMBER
    fixed: Array  # WORK: each member's ground work, then blocks of free time, then vacations
    works: Array  # WORK: the line last evaluated, laid out
    overnight: Array  # by seat and airport
    allowed: Array  # by member and kind of flight: a bit for each seat
    need: Array  # by leg
    departures: Array  # flights by origin and time, each origin's closed by NONE
    rivals: Array  # members kept apart
    home_by: Array  # by a member's `home_row` and last flight: when they can be rested at base, if that is known
    initial: Array  # in a re-plan, by member: the initial LINE, and a LINE of its legs that must stay
