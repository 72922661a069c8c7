"""Where the days off go, and the evaluator's rules on them.

All free time at base is declared off, from the end of the rest to the next report, because that is never worse
for any rule or request. Only single days off are a choice: they must qualify, and a month allows few.
"""

from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.layout import MAX_MONTHS, NO_LIMIT, NONE, PAD_DAYS, Array, Record
from crewsched.model.horizon import DAY
from crewsched.model.rules import NIGHT_SLEEP, WEEKEND

NOT_OFF, MAY_BE_SINGLE, OFF = 0, 1, 2


@inline
def day_of(rules: Record, minute: int) -> int:
    day = (minute + PAD_DAYS * DAY) // DAY
    return day - (minute < rules.midnight[day]) + (minute >= rules.midnight[day + 1])


@kernel
def declare_free_time(
    rules: Record,
    member: Record,
    fixed: Array,
    works: Array,
    count: int,
    start_airport: int,
    home_by: int,
    line: Record,
) -> None:
    """Set the block before each work and before the horizon's end; add to `line.breach` and set `line.denied`."""
    for month in range(rules.months):
        rules.days_taken[month] = rules.singles_taken[month] = rules.longest_weekend[month] = 0
    rules.singles_taken[0], rules.singles_taken[MAX_MONTHS] = member.singles_this_month, member.singles_last_month
    breach, has_choice, given, line.denied = 0.0, False, int(member.free_from), member.requested
    for gap in range(count + 1):
        work = works[gap]
        at_base = (works[gap - 1].destination if gap else start_airport) == member.base
        released, rested = (works[gap - 1].end, works[gap - 1].rested) if gap else (member.released, member.rested)
        may_be_single = rules.max_single_days_off != NO_LIMIT and gap < count and released != -NO_LIMIT
        start, end = max(rested, rules.frozen_until), min(work.start, rules.end)
        has_window, holds_given_day, work.closed_break = start < end, False, NO_LIMIT
        while given < member.vacation_from and (gap == count or fixed[given].end <= work.start):
            block, given = fixed[given], given + 1
            is_history = gap == 0 and block.start < 0 and released != -NO_LIMIT
            if not at_base or (block.start < rested and not is_history):
                breach += 1 + max(0, min(rested, block.end) - block.start) / DAY
            opens, closes = max(block.start, rules.counts_from), min(block.end, rules.end)
            if has_window and block.end >= start:
                start, holds_given_day = min(start, opens), holds_given_day or closes - opens >= DAY
                continue
            # A given block that cannot grow, because it lies in the history or the frozen days, counts as it stands.
            if block.end - block.start >= DAY or block.end >= rules.end:
                work.closed_break = min(work.closed_break, block.start)
            if may_be_single and _is_single(member, fixed, opens, closes):
                breach += (not _qualifies(rules, released, work)) + (not _take_single(rules, opens))
            line.denied -= _count_block(rules, member, fixed, opens, closes)
        work.off_start, work.off_end, work.off_state = start, end, NOT_OFF
        if not at_base or not has_window or (end - start < DAY and end < rules.end):
            continue
        work.off_state = OFF
        if may_be_single and _is_single(member, fixed, start, end):
            qualifies = _qualifies(rules, released, work)
            if holds_given_day:
                breach += (not qualifies) + (not _take_single(rules, start))
            else:
                work.off_state = MAY_BE_SINGLE if qualifies else NOT_OFF
                has_choice |= qualifies
    span_start = member.span_start if start_airport == member.start_airport else NO_LIMIT
    last_chance = max(rules.end, works[count - 1].rested if count else member.rested)
    last_chance += DAY * ((works[count - 1].destination if count else start_airport) != member.base)
    last_chance = max(last_chance, home_by)
    if has_choice:
        _choose_singles(rules, member, works, count, span_start, last_chance)
    breach += _span_breach(rules, works, count, span_start, last_chance)
    for gap in range(count + 1):
        if works[gap].off_state == OFF:
            line.denied -= _count_block(rules, member, fixed, works[gap].off_start, works[gap].off_end)
    for month in range(rules.months):
        breach += max(0, member.days_off_due[month] - rules.days_taken[month])
        if rules.needs_weekend[month] and rules.longest_weekend[month] < WEEKEND:
            breach += 2 - rules.longest_weekend[month] / WEEKEND
    line.breach += breach


@inline
def _touches_vacation(member: Record, fixed: Array, start: int, end: int) -> bool:
    for index in range(member.vacation_from, member.fixed_to):
        if fixed[index].start < end and start < fixed[index].end:
            return True
    return False


@inline
def _is_single(member: Record, fixed: Array, start: int, end: int) -> bool:
    return DAY <= end - start < 2 * DAY and not _touches_vacation(member, fixed, start, end)


@inline
def _qualifies(rules: Record, released: int, work: Record) -> bool:
    """Two nights and a late start. Four days hold two nights, so no more are looked at."""
    start, nights = max(released, work.start - 4 * DAY), 0
    for day in range(day_of(rules, start) - 1, day_of(rules, work.start) + 1):
        nights += min(work.start, rules.night_closes[day]) - max(start, rules.night_opens[day]) >= NIGHT_SLEEP
    return nights >= 2 and work.may_follow_single != 0


@inline
def _take_single(rules: Record, start: int) -> bool:
    month = MAX_MONTHS if start < rules.month_opens else rules.month[day_of(rules, max(start, 0))]
    has_room = rules.singles_taken[month] < rules.max_single_days_off
    rules.singles_taken[month] += has_room
    return has_room


@inline
def _declare_single(rules: Record, work: Record) -> bool:
    if _take_single(rules, work.off_start):
        work.off_state = OFF
    return work.off_state == OFF


@kernel
def _choose_singles(rules: Record, member: Record, works: Array, count: int, span_start: int, last_chance: int) -> None:
    """First those that a span needs, each as late as possible; then those that grant a request; then any."""
    candidate = NONE
    for gap in range(count + 1):
        work = works[gap]
        if work.closed_break != NO_LIMIT:
            span_start, candidate = NO_LIMIT, NONE
        if work.off_state != NOT_OFF or gap == count:
            is_too_long = (last_chance if work.off_state == NOT_OFF else work.off_start) - span_start > rules.max_span
            if is_too_long and candidate != NONE and _declare_single(rules, works[candidate]):
                span_start = works[candidate].start
            candidate = gap if work.off_state == MAY_BE_SINGLE else NONE
        span_start = work.start if work.off_state == OFF else min(span_start, work.start)
    for any_will_do in range(2):
        for gap in range(count):
            work = works[gap]
            if work.off_state != MAY_BE_SINGLE:
                continue
            if any_will_do or _requests_inside(rules, member, max(work.off_start, 0), work.off_end) > 0:
                _declare_single(rules, work)


@inline
def _span_breach(rules: Record, works: Array, count: int, span_start: int, last_chance: int) -> float:
    breach = 0.0
    for gap in range(count + 1):
        work = works[gap]
        span_end = min(work.closed_break, work.off_start if work.off_state == OFF else NO_LIMIT)
        span_end = min(span_end, last_chance) if gap == count else span_end
        if span_end != NO_LIMIT:
            if span_end - span_start > rules.max_span and span_end > 0:
                breach += 1 + (span_end - span_start - rules.max_span) / DAY
            span_start = NO_LIMIT
        span_start = min(span_start, work.start)
    return breach


@inline
def _count_block(rules: Record, member: Record, fixed: Array, start: int, end: int) -> float:
    """Add its days off and its weekend to the month's, and return the weight of the requests that it grants."""
    first, start = (
        (start if start >= 0 else start % DAY),
        max(start, 0),
    )  # a day off that began last month is last month's
    if start >= end:
        return 0.0
    if rules.months == 1 and member.vacation_from == member.fixed_to:
        rules.days_taken[0] += max(0, end - first) // DAY
    else:
        for begins in range(first, end - DAY + 1, DAY):
            if not _touches_vacation(member, fixed, begins, begins + DAY):
                rules.days_taken[rules.month[day_of(rules, begins)]] += 1
    saturday = rules.next_saturday[day_of(rules, start)]
    while rules.midnight[saturday] < end:
        if start <= rules.weekend_latest[saturday]:
            month, length = rules.month[saturday], end - max(start, rules.midnight[saturday])
            rules.longest_weekend[month] = max(rules.longest_weekend[month], length)
        saturday += 7
    return _requests_inside(rules, member, start, end)


@inline
def _requests_inside(rules: Record, member: Record, start: int, end: int) -> float:
    if member.requested == 0:
        return 0.0
    first, stop = day_of(rules, start - 1) + 1, day_of(rules, end)
    return max(0.0, member.requested_before[stop] - member.requested_before[first])
