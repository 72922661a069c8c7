"""A row's dates and times, as days and minutes of the horizon."""

from datetime import date, datetime, time, timedelta
from functools import partial

from crewsched.model.horizon import DAY, Horizon
from crewsched.model.instance import FREE_KINDS, MAX_DAYS
from crewsched.model.roster import FILLERS
from crewsched.tables.moments import NO_MOMENT, Moment, as_moment
from crewsched.tables.rows import SAY_MONTH_FIRST, Row

LONGEST_IMPLIED_NIGHT = timedelta(hours=16)  # an end with no date is moved to another day only for shorter periods
MIDNIGHT = timedelta()
WHOLE_DAY = timedelta(days=1)
LAST_MINUTE = DAY - 1


def part_in(row: Row, column: str, required: bool = False) -> Moment:
    """The date, the time of day or both that one cell holds."""
    moment = row.read(
        column, partial(as_moment, is_month_first=bool(row.table.dialect.is_month_first)), NO_MOMENT, required
    )
    is_date_cell = row.table.source.is_workbook and isinstance(row.values.get(column), date)
    return moment._replace(form="cell") if is_date_cell else moment


def day_in(row: Row, column: str, horizon: Horizon) -> int:
    faults = len(row.table.faults)
    moment = part_in(row, column, required=True)
    if moment.day is None:
        if len(row.table.faults) == faults:
            row.fault(column, "has no date")
        return 0
    _doubt_the_order(row, column, moment, horizon)
    return (moment.day - horizon.first).days


def moment_in(row: Row, name: str, may_be_blank: bool = False) -> Moment:
    """The moment `name`, put together from its own column, its date and time columns, and the row's `date`."""
    is_start = name in ("start", "departure")
    columns = [column for column in (name, f"{name}_time", f"{name}_date") if column in row.values]
    faults = len(row.table.faults)
    parts = [part_in(row, column) for column in columns]
    if len(parts) == 1 and parts[0].day:  # as in nearly every row, so it is worth the short cut
        return parts[0]
    if is_start and not any(part.day for part in parts):
        parts.append(part_in(row, "date"))
    dated = next((part for part in parts if part.day), NO_MOMENT)
    # Databases export a date with a midnight, which gives way to a time in another column.
    clocked = [part for part in parts if part.clock is not None]
    timed = [part for part in clocked if part.clock or not part.day] or clocked or [dated]
    if len(parts) > 1 and len({part.day for part in parts if part.day}) > 1:
        row.fault(name, f"has two dates, in the columns {' and '.join(row.table.headings[each] for each in columns)}")
    elif len(timed) > 1 and len({part.clock for part in timed}) > 1:
        row.fault(name, "has two different times of day; keep one column")
    elif len(row.table.faults) == faults and (
        (is_start and not dated.day) or not (columns or is_start or may_be_blank)
    ):
        row.fault(name, "has a time but no date" if columns else "is empty")
    return dated._replace(clock=timed[0].clock, offset=timed[0].offset)


def period_in(row: Row, start: str, end: str, horizon: Horizon, end_clock: Horizon | None = None) -> tuple[int, int]:
    """The minutes of two moments, of which the second must be the later, and may be on a clock of its own."""
    faults = len(row.table.faults)
    first = moment_in(row, start)
    last = moment_in(row, end)
    if len(row.table.faults) > faults:
        return 0, 0
    if last.clock and last.clock > WHOLE_DAY and first.day and last.day and last.day > first.day:
        last = last._replace(clock=last.clock - WHOLE_DAY)  # a sum such as 25:15, beside the date that it reaches
    return _minutes(row, (start, first), (end, last), horizon, end_clock or horizon)


def activity_period(row: Row, kind: str, horizon: Horizon, is_typed: bool = False) -> tuple[int, int]:
    """An activity's start and end, in minutes of the horizon. Free time given by dates includes its last day.

    In a table that `is_typed` by people, a spreadsheet's day numbers are dates too. In a roster they are midnights.
    """
    faults = len(row.table.faults)
    is_free = kind in FREE_KINDS
    first = moment_in(row, "start")
    has_no_end = not any(column.startswith("end") for column in row.table.headings)
    last = moment_in(row, "end", may_be_blank=not first.clock and (kind == "off" or (is_free and has_no_end)))
    if len(row.table.faults) > faults:
        return 0, 0
    is_in_one_cell = sum(column.startswith("end") for column in row.values) == 1
    if is_free and is_typed and is_in_one_cell and first.clock == last.clock == MIDNIGHT:
        last = _last_day_meant(row, first, last)
    if last.clock is None and (is_free or (first.clock is None and last.day == first.day)):
        last = last._replace(day=last.day or first.day, clock=WHOLE_DAY)
    if first.clock is None and (is_free or last.clock == WHOLE_DAY):
        first = first._replace(clock=MIDNIGHT)
    begins, ends = _minutes(row, ("start", first), ("end", last), horizon, horizon)
    if kind not in (*FREE_KINDS, *FILLERS) and ends - begins > MAX_DAYS * DAY and not row.faulty:
        row.fault(
            "end",
            f"this {kind} would last {(ends - begins) // DAY:,} days, to {horizon.text(ends)}; is the year right?",
        )
    return begins, ends + (is_free and is_typed and horizon.clock(ends) == LAST_MINUTE)


def _last_day_meant(row: Row, first: Moment, last: Moment) -> Moment:
    """The end of free time that runs from midnight to midnight. It has no clock if its last day is included."""
    if last.form == "serial":
        row.doubt("the end is a day number or a date with no time, and was read as including that day")
        return last._replace(clock=None)
    if last.day == first.day:
        return last._replace(clock=None)
    if last.form == "cell":
        row.doubt("the end shows 00:00, so that day is not included; if it should be, format the cell as a date alone")
    return last


def _minutes(
    row: Row, start: tuple[str, Moment], end: tuple[str, Moment], horizon: Horizon, end_clock: Horizon
) -> tuple[int, int]:
    """`start` and `end` are each a column's name and its moment. An end with no date may pass midnight."""
    first = start[1]
    last = end[1]
    faults = len(row.table.faults)
    if last.day is None and first.day and first.clock is not None and last.clock is not None:
        length = last.clock - first.clock
        if last.offset != first.offset or end_clock is not horizon:
            length -= _offset(last, first.day, end_clock) - _offset(first, first.day, horizon)
        days, rest = divmod(length, WHOLE_DAY)
        is_implied = rest < LONGEST_IMPLIED_NIGHT and (days < 0 or last.clock < WHOLE_DAY)
        last = last._replace(day=first.day - timedelta(days=days * is_implied))
    begins = _minute(row, start[0], first, horizon)
    ends = _minute(row, end[0], last, end_clock)
    if ends <= begins and len(row.table.faults) == faults:
        row.fault(end[0], f"{horizon.text(ends)} is not after the {start[0]}, {horizon.text(begins)}")
    return begins, ends


def _offset(moment: Moment, day: date, clock: Horizon) -> timedelta:
    return (moment.offset or clock.zone).utcoffset(datetime.combine(day, time())) or timedelta()


def _minute(row: Row, column: str, moment: Moment, horizon: Horizon) -> int:
    if moment.day is None or moment.clock is None:
        row.fault(column, "needs both a date and a time of day")
        return 0
    _doubt_the_order(row, column, moment, horizon)
    local = moment.as_datetime()
    minute, later = (horizon.minute(local),) * 2 if moment.offset else horizon.minutes_at(local)
    # Midnight is the start of its day, even on a day whose clock starts at 01:00.
    if later != minute and not (minute > later and local.time() == time()):
        change = "comes twice" if minute < later else "does not exist"
        row.fault(column, f"{local:%Y-%m-%d %H:%M} {change} in {horizon.timezone}; add its UTC offset")
    return minute


def _doubt_the_order(row: Row, column: str, moment: Moment, horizon: Horizon) -> None:
    """Record a date that lies in the horizon only with its day and month swapped."""
    table = row.table
    if not moment.form or moment.day is None or (moment.form == "text" and table.dialect.is_month_first is not None):
        return
    table.date_forms.add(moment.form)
    swapped = moment.if_swapped
    first = horizon.date(-1)
    last = horizon.date(horizon.days)
    if swapped is None:
        table.unswapped_forms.add(moment.form)
    elif first <= swapped <= last and not first <= moment.day <= last:
        if moment.form == "text":
            cause = f"day first it is {moment.day}, outside the horizon, and month first {swapped}; {SAY_MONTH_FIRST}"
        else:
            cause = f"is {moment.day}, outside the horizon: the spreadsheet may have swapped the day and month of "
            cause += f"{swapped}; type the dates again, or as YYYY-MM-DD text"
        table.swapped_dates[moment.form].append(f"{row.place(column)}: {cause}")
