"""The tables that kernels read, and the one representation of a roster.

A roster is an array of lines, one per member. A line is that member's legs in time order. A leg is
`flight * SEATS + seat`, where flights are numbered by departure, seat 0 is a deadhead and the others are the
ranks; so legs sort by time, and index any table by flight and seat. Duties, rests and days off are not stored:
they follow from the legs. A line also lists the on-call shifts that the member staffs.
The thesis's gene is the part of a line that starts on one day.
"""

from typing import Annotated

import numpy as np

from crewsched.kernel.data.records import (
    Array,
    Bundle,
    Bytes,
    Int8,
    Int16,
    Int64,
    Ints,
    Record,
    Records,
    floats,
    ints,
    longs,
    table,
)
from crewsched.model.crew_types import ADDED_CREWS, REST_CLASSES
from crewsched.model.horizon import DAY, WEEK_DAYS
from crewsched.model.instance import AIRCRAFT_CLASSES, MAX_DAYS, MAX_RANKS
from crewsched.model.rules import (
    DUTY_TABLE_LEGS,
    EARLY_DAYS_IN_168_HOURS,
    MAX_DUTY_BANDS,
    MAX_REST_BANDS,
    MOST_ZONES,
    NIGHT_MINUTES_PER_EXTRA,
    STANDBY_MINUTES_PER_WORK,
)

SEATS = MAX_RANKS + 1
DEADHEAD = 0
MAX_LEGS = 244  # in one line
MAX_SHIFTS = 32  # in one line
MAX_MONTHS = 4
LAST_MONTH = MAX_MONTHS  # the index for the month before the horizon, in tallies by month
PAD_DAYS = 8  # day tables reach this far to either side of the horizon; kernels count days from the first of them
TABLE_DAYS = MAX_DAYS + 2 * PAD_DAYS
PAST_DAYS = 28  # totals look this far back
CARRIED_DAYS = PAST_DAYS + PAD_DAYS
MOST_TABLE_LEGS = DUTY_TABLE_LEGS[-1] + 1  # the duty table's last column; duties with more legs have the same limits
THIRDS = STANDBY_MINUTES_PER_WORK  # work is counted in thirds of a minute, so that standby is whole too
MOST_PAST_SINGLES = 31  # single days off that a history may carry in
STRICTEST = len(AIRCRAFT_CLASSES)  # the index of the lowest limit, in arrays by class of aircraft
NO_LIMIT = 2**27
NONE = -1
REFUSED = -1  # what the evaluator returns for a line whose duties are wrong
NOT_OFF, MAY_BE_SINGLE, OFF = range(3)  # the values of `WorkRow.off_state`
QUICKEST, BY_DAY = range(2)  # the two homecomings: the first duty may be at any hour, or none is at night
UNSETTLED = 2  # added to either, for the homecoming that is legal whether or not the member is acclimatised
SIMPLE_CREW = -1
UNFIT_CREW = -2  # an added crew that may not fly the flight
ADDED_COLUMNS = len(ADDED_CREWS) * len(REST_CLASSES)
MAX_BANDS = 2 * MAX_DUTY_BANDS  # of report times, where a band ends as a row of either table of limits does
SEVENTHS = NIGHT_MINUTES_PER_EXTRA  # a duty's margin is counted in these parts of a minute, so that nights are whole
WIDEST_MARGIN = DAY  # no delay is taken to use up more
LONGEST_DRAIN = 2 * DAY  # a later landing counts as one so long after the report
DAYS_OFF, IN_A_ROW, NO_WORK, AT_HOME, LAYOVER, NO_LAYOVER = range(6)  # the kinds of RequestRow
LOOSEST_BAND = MAX_BANDS  # a further row, with the highest of each limit


# The objectives that add up over lines, by their names in `Objectives`. Every line has a term for each.
TERMS = ("cost", "change_cost", "requests_denied", "crew_used", "delay_risk", "strain")
COST, CHANGE_COST, REQUESTS_DENIED, CREW_USED, DELAY_RISK, STRAIN = range(len(TERMS))
TERM_COUNT = len(TERMS)


class Line(Record):
    terms: Annotated[Array, floats(TERM_COUNT)]  # the member's part of each of TERMS, as the checker has it
    violation_penalty: float  # how far the line is from legal
    waiting: float  # the cost of each layover's nights after the first, which the thesis does not charge
    credit: float  # the minutes of its legs that count toward the guarantee
    count: int  # how many of `legs` are in use
    block: int  # operated minutes
    early: int  # how many of its works are early
    nights: int  # nights away from home
    shift_count: int  # how many of `shifts` are in use
    shifts: Annotated[Array, ints(MAX_SHIFTS)]  # rows of `Problem.shifts`, in time order
    legs: Annotated[Array, ints(MAX_LEGS)]  # in time order. This stays last: a copy ends with the last leg in use


Lines = Records[Line]


class FlightRow(Record):
    """One flight. Fields marked (base) vary with the base's clock. The evaluator's speed depends on a small row."""

    departure: int  # in minutes from the horizon's start, as every time is
    arrival: int  # in minutes from the horizon's start
    origin: int  # a city; one with a single airport has that airport's number
    destination: int  # a city too
    from_airport: int  # the airport within `origin`
    to_airport: int  # the airport within `destination`
    block: int  # minutes
    report: int  # of a duty that starts with this flight
    release: int  # of a duty that ends with this flight
    rested: int  # the end of the shortest rest after any duty that ends with this flight
    tail: int  # a number for the aircraft; 0 if unknown
    number: int  # the same for flights with the same flight number
    min_same_aircraft: int  # the least ground time before it, on the same aircraft
    min_change: int  # and after a change of aircraft
    max_ground: int  # the most ground time after it within one duty (base)
    night_by_report: int  # running total of night minutes on the ground at its origin, up to its report
    night_by_release: int  # the same total at its destination, up to its release
    night_flown: int  # night minutes in the air (base), less what that total gains from departure to arrival
    duty_band: Int8  # its report's row in the tables of duty limits, on its origin's clock
    crew: Int8  # SIMPLE_CREW, UNFIT_CREW, or its added crew's column in `RulesRow.added_duty`
    aircraft_class: Int8  # an index into AIRCRAFT_CLASSES
    day: Int16  # on which a duty that starts with it is booked
    first_early: Int16  # the first day whose early hours a duty with its report can touch (base)
    last_early: Int16  # the last day whose early hours a duty with its release can touch (base)
    origin_clock: Int16  # its origin's row in `clocks`
    destination_clock: Int16  # its destination's row in `clocks`
    late_night: Int16  # the night in whose late hours its release falls, or NONE
    may_follow_single: bool  # its report is late enough after a single day off (base)
    reports_in_morning: bool  # its report is from 06:00 to 08:00 at its origin
    has_estimated_tail: bool  # so a connection on its aircraft must also keep the flight number
    report_clock: Int16  # the time of day of its report (base)
    origin_zone: Int16  # its origin's standard time, in minutes from UTC
    destination_zone: Int16  # and its destination's
    kind: int  # the same for flights that ask the same qualifications
    slot: int  # its index in `departures`
    onward: int  # the slot of the first departure from its destination once it has landed


class PayRow(Record):
    """A flight for one rank. Meals are running totals of shares over the month, so only their differences count."""

    credit: float  # minutes, whether operated or a deadhead
    premium: float  # reais, for its night and Sunday minutes
    fare: float  # reais, for a deadhead
    opening: float  # minus the total of meals that only work earns, up to its report away from home
    closing: float  # the total of those meals up to its release
    leaving: float  # minus the total of meals that a layover earns too, up to its report
    returning: float  # the total of those meals up to its release
    breakfast: float  # owed to a duty that starts with this flight only at home: away, the hotel serves it


class ShiftRow(Record):
    """A standby or reserve to staff. The rows of one base and rank are adjacent, in time order."""

    credit: float  # minutes
    meals: float  # reais
    work: int  # its row in `fixed`
    need: int  # members, beyond those for whom it is pre-assigned


class ClockRow(Record):
    """The days on one time zone's clock. The bases' clocks are the first rows, starting with the largest base's."""

    midnight: Annotated[Array, ints(TABLE_DAYS + 1)]  # by day: its start
    early_closes: Annotated[Array, ints(TABLE_DAYS)]  # by day: the end of its early hours
    night_opens: Annotated[Array, ints(TABLE_DAYS)]  # by day: the start of its night, for sleep
    night_closes: Annotated[Array, ints(TABLE_DAYS)]  # and its end
    band_opens: Annotated[Array, ints(TABLE_DAYS, MAX_BANDS + 1)]  # by day and band: its start; NO_LIMIT after the last


class BodyState(Record):
    """A member's body clock after some work: the twin of `checker/roster/body_clock.py`."""

    zone: int  # the standard time where they were last acclimatised, in minutes from UTC
    clock: int  # that place's row in `clocks`
    is_acclimatised: bool  # to that place
    left_at: int  # the last report made there, or -NO_LIMIT
    farthest: int  # the zones east of it, or west if negative, that they have been since; 0 unless FAR_ZONES or more
    released: int  # the end of the last work
    unacclimatised_works: int  # how many works in a row have started unacclimatised


class WorkRow(Record):
    """A duty, a pre-assigned activity or, as the last of a line, the horizon's end; and the free time before it.

    A given off period has such a row too. Its `sets_out` is the start of its first part that is not leave, or NO_LIMIT.
    """

    sets_out: int  # when rest and free time must be over: before the report, if there is a transfer
    start: int  # the report
    end: int  # the release
    rested: int  # when the least rest after it ends
    to_airport: int  # where a duty ends
    destination: int  # the member's city after it; NONE for ground work that has yet to be placed
    end_clock: int  # that place's row in `clocks`
    day: int  # on which it starts, or the horizon's nearest
    block: int  # operated minutes
    landings: int  # operated legs
    margin: int  # a duty's `length_to_spare`
    legs_from: int  # the position in the line of its first leg
    legs_to: int  # and the position after its last
    thirds_a_minute: int  # thirds of work that each of its minutes counts: 1 for standby, else THIRDS
    first_early: int  # the first day whose early hours it can touch
    last_early: int  # and the last
    late_night: int  # the night of its late finish, or NONE
    may_follow_single: bool  # it starts late enough after a single day off
    may_be_third: bool  # it only deadheads home, so it may be a third early work in a row
    is_on_line: bool  # it has an operated leg, or is standby or reserve
    reports_in_morning: bool  # it is a duty that reports from 06:00 to 08:00
    holds_standby: bool  # it holds a standby, and so counts toward the limits on standbys
    on_call: int  # the row in `fixed` of the lone standby or reserve that it is, or is called out of; or NONE
    night_by_start: int  # for a reserve: `FlightRow.night_by_report` at its start
    taken_home: int  # the row in `periods` of the leave that ends a layover before it, or NONE
    off_start: int  # the start of the free time before it
    off_end: int  # and the end of that time
    off_state: int  # whether that time is declared: NOT_OFF, MAY_BE_SINGLE or OFF
    off_anchor: int  # that time starts a whole number of days from this minute; NO_LIMIT for as soon as it can
    prolonged_from: int  # the end of a given off period that is extended to a minute before `off_start`, or NO_LIMIT
    is_undefined: bool  # that time needs a single day off that is barred; tallied as OFF, so only one rule is broken
    closed_break: int  # the start of a given off period before it that ends a span and cannot grow, or NO_LIMIT


class PeriodRow(Record):
    """A leave, or one day's time off in the published roster."""

    start: int  # its first minute
    end: int  # and the one after its last
    meals: float  # for a leave: `PayRow.returning` at its start


class RequestRow(Record):
    """A request or, if it is for some hours of each day, one day of it. A member's are in the order of `opens`."""

    weight: float  # denied if the row is; for DAYS_OFF, with each day that is not off
    days: Int64  # the set of days that DAYS_OFF and IN_A_ROW ask for
    kind: int  # such as DAYS_OFF
    opens: int  # the first minute that it is about
    closes: int  # and the one after the last
    figure: int  # the days of IN_A_ROW, or the city of LAYOVER and NO_LAYOVER
    request: int  # its place among the member's requests


class MemberRow(Record):
    salary: float  # paid if the member has any leg
    extra_minute: float  # the price of a minute of credit beyond the guarantee
    ground_minute: float  # and of a minute between two legs of a duty
    meal: float  # the per diem at an airport that has no rate of its own
    guarantee: Annotated[Array, floats(MAX_MONTHS)]  # by month: guaranteed minutes, less pre-assigned work's credit
    duty_minute: float  # the price of an unused minute of a duty
    reference_duty: float  # the minutes of a duty that has none unused
    deadhead_minute: float  # the price of a minute in the air as a passenger
    hours_scale: float  # turns block minutes into hours of a horizon without vacation
    sleepy_weight: float  # in strain, of a landing at which the member is sleepy; 0 for the cabin
    priority: float  # which the weights of the member's requests include
    requested: float  # the total weight of the member's requests
    denied_outside: float  # the part of it that is denied on days outside the horizon, whatever the line
    wanted_off: Int64  # the set of days that the member asks to have off
    present_days: Int64  # the set of days that no vacation or leave touches
    requests_from: int  # in `requests`: the member's first
    requests_to: int  # and the end of those
    base: int  # the base's city
    base_airport: int  # within that city
    clock: int  # the base's row in `clocks`
    zone: int  # the base's standard time, in minutes from UTC
    is_pilot: bool  # an added crew's pilots and cabin have different limits
    home_row: int  # the base's row in `homecomings`
    start_city: int  # where the horizon finds the member
    start_airport: int  # within that city
    seat: int  # of the member's own rank
    pay_row: int  # the row in `pay` for the member's rank, hourly pay and holidays
    ground_from: int  # in `fixed`: the first pre-assigned work
    free_from: int  # the first given off period
    vacation_from: int  # the first vacation or leave
    fixed_to: int  # and the end of those
    leaves_from: int  # in `periods`: the first leave
    leaves_to: int  # and the end of those
    flown_legs: int  # legs numbered below this are frozen and may break a rule; 0 if no frozen leg breaks one
    is_excused: bool  # frozen legs make every line illegal, so the checker chose one, which is pinned and unpenalised
    conflicts_from: int  # in `conflicts`: the first member to keep apart from
    conflicts_to: int  # and the end of those
    classes: int  # a bit for each class of aircraft that the member may fly or has flown
    max_block_month: int  # the member's own cap, or NO_LIMIT
    has_own_limits: bool  # the rules of `company_limits.py` are on
    idle_rides_allowed: int  # 0, unless no legal line with fewer idle rides was found for the member
    looks_ahead: bool  # the line must end so that next month can begin
    days_off_due: Annotated[Array, ints(MAX_MONTHS)]  # by month
    # The fields below carry the history in.
    released: int  # the end of the history's last work, or -NO_LIMIT
    rested: int  # the end of the rest after that work, or -NO_LIMIT
    follows_ground_work: bool  # that work has no legs
    earliest_report: int  # of the first duty
    last_report: int  # of the history's last duty, or -NO_LIMIT
    left_from: int  # the home airport from which the trip that is under way left, or NONE
    east: int  # the easternmost standard time of the trip that is under way, or -NO_LIMIT
    west: int  # and its westernmost, or NO_LIMIT
    body: BodyState  # after the history's last work
    span_start: int  # of the span that is running, or NO_LIMIT
    late_night: int  # the night of the history's last late finish, or NONE
    month_thirds: int  # the history's work in the horizon's first month, in thirds of a minute
    month_block: int  # block minutes in that month
    quarter_flown: int  # block minutes in that quarter
    year_flown: int  # and in that year
    flown_in_365_days: int  # block minutes in the 365 days before the horizon
    singles_this_month: int  # single days off in the horizon's first month
    singles_last_month: int  # and in the month before
    past_singles: int  # how many of `past_single_starts` are in use
    past_single_starts: Annotated[Array, ints(MOST_PAST_SINGLES)]  # of the history's last single days off
    past_from: int  # in `outer_works`: the member's first work of the history
    later_from: int  # the first ground work of next month
    later_to: int  # and the end of those
    thirds_from: Annotated[Array, ints(CARRIED_DAYS)]  # work from each day on, starting PAST_DAYS back
    block_from: Annotated[Array, ints(CARRIED_DAYS)]  # block minutes from each day on
    trip_start: int  # of the trip that is under way, or NO_LIMIT
    early_this_month: int  # early duties in the horizon's first month
    nights_this_month: int  # and nights away
    # Seldom read, so kept out of the way.
    calendar_days_due: Annotated[Array, ints(MAX_MONTHS)]  # by month: whole calendar days off that are due
    due_home: int  # when to be rested at home, for next month's activities and days off; or NO_LIMIT
    valid_until: int  # the end of the last day on which the member may operate at all, or NO_LIMIT
    profile: int  # the same for members with the same qualifications, whenever those expire
    given_pay: float  # reais owed for the pre-assigned ground work
    meals_by_end: float  # `PayRow.returning` at the horizon's end
    days_available: int  # days of the horizon that are free of vacation and leave
    peers: Annotated[Array, ints(3)]  # the numbers of the peer groups that share hours, early work and nights away
    promises_from: int  # in `periods`: the first published day off
    promises_to: int  # and the end of those
    shifts_from: int  # in `shifts`: the first of the member's base and rank
    shifts_to: int  # and the end of those
    on_call_until: int  # when a licence, medical or rank expires, or NO_LIMIT
    standbys_this_month: int  # in the history
    standbys_in_week: Annotated[Array, ints(WEEK_DAYS)]  # for each of the first 7 days: history standbys in its week


class HomecomingRow(Record):
    """A homecoming: how a member whose line ends with a given flight deadheads home in next month."""

    rested: int  # the end of the rest at home; NO_LIMIT if there is no such homecoming
    work: int  # minutes of duty on the way
    release: int  # from its last duty
    longest_layover: int  # in minutes, counting the layover before its first duty
    duties: Int16  # how many it has
    east: Int16  # its easternmost standard time, in minutes from UTC
    west: Int16  # and its westernmost
    # The fields below describe its first duty.
    report: int  # that duty's start
    first_release: int  # and its end
    first_early: int  # the first day whose early hours it can touch (base)
    last_early: int  # and the last
    origin_clock: int  # its origin's row in `clocks`
    reports_in_morning: bool  # from 06:00 to 08:00
    is_at_night: bool  # some rule on nights could forbid it, depending on the works before


class RulesRow(Record):
    """Durations are minutes, and include the airline's buffers. A limit that is off is NO_LIMIT."""

    min_connection: int  # on the same aircraft; the cost credits it to each leg
    max_connection: int  # longer ground time ends the duty
    connection_buffer: int  # the part of each least connection that the law does not ask
    duty_buffer: int  # by how much each limit on a duty's length is below the law's
    max_duty: int  # with the night weighted
    max_duty_all_night: int  # instead, for a duty wholly at night
    max_duty_block: int  # of a simple crew
    added_crew_nights: bool  # the night's weight and `late_finish` apply to an added crew too
    max_landings: Annotated[Array, ints(STRICTEST + 1)]  # in a duty, by class of aircraft
    mixes_classes: bool  # some limit differs between the classes that are flown
    extra_landing: bool  # one more landing is allowed after a longer rest
    extra_landing_rest: int  # by how much that rest must be longer
    least_rest: int  # after the shortest work
    rest_buffer: int  # the part of the rest after a duty that the law does not ask
    transfer_rest: int  # for a change between two airports of one city
    time_zone_rest: int  # added for each zone crossed; 0 if off
    rests_by_zones: bool  # `adaptation` is on, so each duty's rest goes by its zones and its time beyond 12 h
    follows_body: bool  # and a member of this instance could become unacclimatised
    max_work_7_days: int  # duty and ground work
    max_work_14_days: int  # duty and ground work
    max_work_month: int  # duty and ground work
    max_block_28_days: Annotated[Array, ints(STRICTEST + 1)]  # operated block time, by class of aircraft
    max_block_month: Annotated[Array, ints(STRICTEST + 1)]  # likewise
    max_block_quarter: Annotated[Array, ints(STRICTEST + 1)]  # likewise
    max_block_year: Annotated[Array, ints(STRICTEST + 1)]  # likewise
    rolling_year: bool  # `max_block_year` also counts the 365 days before the horizon
    max_standby_7_days: int  # a count
    max_standby_month: int  # a count
    max_standby_and_duty: int  # together, in a call-out
    max_layover: int  # from a release away to the next report
    max_trip: int  # from home to home
    max_early_duties_month: int  # a count
    max_nights_away_month: int  # a count
    max_span: int  # from a first report to a day off
    max_single_days_off: int  # in a month; when off, single days off need not qualify either
    singles_in_30_days: bool  # that cap holds in any 30 days too
    undefined_day: bool  # the rule is on
    split_at_midnight: bool  # totals book each minute on its own day
    late_finish: bool  # the rule is on
    early_hours: bool  # the rules on days with early work are on
    early_reset: bool  # a reset restarts the counts of early work
    early_ride_home: bool  # a third early work in a row is allowed if it only deadheads home
    early_duties: bool  # the rules on early works are on too
    rest_up_to: Annotated[Array, ints(MAX_REST_BANDS)]  # by band: the longest work
    rest: Annotated[Array, ints(MAX_REST_BANDS)]  # and the rest after it
    table_duty: Annotated[Array, ints(MAX_BANDS + 1, MOST_TABLE_LEGS + 1)]  # longest duty, by band and operated legs
    table_block: Annotated[Array, ints(MAX_BANDS + 1, MOST_TABLE_LEGS + 1)]  # most block minutes, indexed alike
    added_duty: Annotated[Array, ints(MAX_BANDS + 1, ADDED_COLUMNS, 2)]  # by band, `FlightRow.crew` and is_pilot
    added_block: Annotated[Array, ints(MAX_BANDS + 1, ADDED_COLUMNS, 2)]  # indexed alike
    time_to_adapt: Annotated[Array, ints(MOST_ZONES + 1, 2)]  # by zones, and by west or east


class CalendarRow(Record):
    """The horizon's calendar. Days count from PAD_DAYS before the horizon, and months from the horizon's first."""

    days: int  # in the horizon
    months: int  # that the horizon touches
    end: int  # its last midnight
    month_opens: int  # the first midnight of its first month
    month_closes: int  # and the last of its last month
    counts_from: int  # nothing is known of earlier times: 0, unless there is a history
    needs_weekend: Annotated[Array, ints(MAX_MONTHS)]  # by month: 1 if a weekend off is due
    month_days: Annotated[Array, longs(MAX_MONTHS)]  # by month: the set of its days
    saturdays: Annotated[Array, longs(MAX_MONTHS)]  # by month: the set of its Saturdays; empty for a short month
    midnight: Annotated[Array, ints(TABLE_DAYS + 1)]  # by day: its start
    month: Annotated[Array, ints(TABLE_DAYS)]  # by day: the horizon's nearest month
    quarter: Annotated[Array, ints(TABLE_DAYS)]  # and its quarter, counted likewise
    year: Annotated[Array, ints(TABLE_DAYS)]  # and its year
    first_flight: Annotated[Array, ints(TABLE_DAYS + 1)]  # by day: first flight to depart from its midnight on
    next_saturday: Annotated[Array, ints(TABLE_DAYS + 1)]  # by day: the first Saturday from that day on
    weekend_latest: Annotated[Array, ints(TABLE_DAYS)]  # by day: when a weekend off must have begun
    late_opens: Annotated[Array, ints(TABLE_DAYS)]  # by day: the start of its late hours
    late_closes: Annotated[Array, ints(TABLE_DAYS)]  # and their end


class RiskRow(Record):
    """The tables and weights from which `delay_risk` and `strain` are added up."""

    backward_start: float  # the weight of one in strain
    airport_swap: float  # likewise
    broken_day_off: float  # likewise
    missing_weekend: float  # likewise
    chances: Annotated[Array, floats(SEVENTHS, WIDEST_MARGIN + 1)]  # of a longer delay, by sevenths and minutes
    drains: Annotated[Array, floats(LONGEST_DRAIN + 1)]  # by minutes awake: what a unit of reserve adds to the log-odds
    odds: Annotated[Array, floats(DAY)]  # by time of day: against being sleepy, with the lowest reserve


class WorthRow(Record):
    """`Worths`, or zeros in a run without pay."""

    inequity: float  # for each member
    requests_denied: float  # reais, as all are
    crew_changes: float  # of one
    delay_risk: float  # of one
    strain: float  # of one


class RunRow(Record):
    """What this run asks beyond the rules."""

    worth: WorthRow  # of a unit of each objective
    empty_seat: float  # the price of an empty seat
    early_weight: float  # the weight in inequity of an early work, where an hour weighs 1
    away_weight: float  # and that of a night away
    changed_member: float  # the price of each member whom a re-plan changes
    changed_leg: float  # and of each leg that it adds or drops
    day_off_taken: float  # and of each published day off that it takes
    open_end: bool  # crew may end away from base
    has_circuits: bool  # some flight lands at the airport that it left
    frozen_until: int  # nothing may change before this
    frozen_legs: int  # the lowest leg number that departs at or after `frozen_until`
    seats_left_empty: int  # how many empty seats a re-plan does not try to fill
    shifts_left_short: int  # places on call that are frozen, or that nobody has the base and rank for
    lead_seat: int  # the captain's


class ScratchRow(Record):
    """What the evaluator counts as it goes through one line."""

    days_off: Int64  # the set of days that are wholly off
    credit: Annotated[Array, floats(MAX_MONTHS)]  # by month
    days_taken: Annotated[Array, ints(MAX_MONTHS)]  # days off, by month
    singles_taken: Annotated[Array, ints(LAST_MONTH + 1)]  # single days off, by month
    longest_weekend: Annotated[Array, ints(MAX_MONTHS)]  # minutes off from a Saturday, by month
    singles: int  # single days off, with the history's
    body: BodyState  # after the line's last work
    east: int  # the easternmost standard time of its last trip
    west: int  # and the westernmost
    single_starts: Annotated[Array, ints(MOST_PAST_SINGLES + TABLE_DAYS)]  # and when each starts
    early_reports: Annotated[Array, ints(EARLY_DAYS_IN_168_HOURS)]  # a ring: the report on each of the last early days
    booked_day: Annotated[Array, ints(TABLE_DAYS)]  # the days with any work, in order
    booked_thirds: Annotated[Array, ints(TABLE_DAYS)]  # and the work on each
    booked_block: Annotated[Array, ints(TABLE_DAYS)]  # and its block minutes


class Problem(Bundle):
    rules: RulesRow
    calendar: CalendarRow
    run: RunRow
    risks: RiskRow
    scratch: ScratchRow
    reserves: Annotated[Array, table(np.float64)]  # `reserves_at_report` of `model/sleepiness.py`
    requests: Records[RequestRow]
    works: Records[WorkRow]  # the works of the line last evaluated; the last rows take its member's past works
    flights: Records[FlightRow]  # on the first clock
    other_flights: Annotated[
        Array, table(FlightRow)
    ]  # the same on the clock of each further base: only the fields marked (base) differ
    clocks: Records[ClockRow]
    members: Records[MemberRow]
    outer_works: Records[WorkRow]  # by member: past works that the rules on early work reach, then next month's
    fixed: Records[WorkRow]  # each member's ground work, then off periods, then absences; last, the shifts
    shifts: Records[ShiftRow]
    periods: Records[PeriodRow]  # each member's leaves, then their published days off
    pay: Annotated[
        Array, table(PayRow)
    ]  # a PayRow by `pay_row` and flight; row `seat - 1` has that rank with the common holidays; empty without pay
    overnight: Annotated[Array, table(np.float64)]  # a night's price by seat and airport; a city has its lowest
    meals: Annotated[Array, table(np.float64)]  # the per diem, indexed alike
    allowed: Annotated[Array, table(np.uint8)]  # by member and kind of flight: a bit for each seat
    need: Bytes  # by leg: how many seats are to be filled
    departures: Ints  # flights by city of origin and time; each city's list ends with NONE
    conflicts: Ints  # members kept apart
    homecomings: Annotated[
        Array, table(HomecomingRow, 3)
    ]  # a HomecomingRow by `home_row`, last flight and kind, such as QUICKEST; empty unless looking ahead
    initial: Annotated[
        Array, table(Line)
    ]  # in a re-plan, by member: the Line at INITIAL, and at PINS a Line of its legs that must stay


INITIAL, PINS = range(2)
