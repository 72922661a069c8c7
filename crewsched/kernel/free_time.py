"""Where the days off go, and the evaluator's rules on them.

All free time at base is declared off, from the end of the rest to the next report, because that is never worse
for any rule or request. Only single days off are a choice: they must qualify, and a month allows few.
"""

from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.layout import NO_LIMIT, NONE, PAD_DAYS, Array, Record
from crewsched.model.horizon import DAY
from crewsched.model.rules import NIGHT_SLEEP, WEEKEND

NOT_OFF, MAY_BE_SINGLE, OFF = 0, 1, 2


@inline
def day_of(rules: Record, minute: int) -> int:
    day = (minute + PAD_DAYS * DAY) // DAY
    return day - (minute < rules.midnight[day]) + (minute >= rules.midnight[day + 1])


@kernel
def declare_free_time(
    rules: Record, member: Record, fixed: Array, works: Array, count: int, start_airport: int, line: Record
) -> None:
    """Set the block before each work and before the horizon's end; add to `line.breach` and set `line.denied`."""
    for month in range(rules.months):
        rules.days_taken[month] = rules.singles_taken[month] = rules.longest_weekend[month] = 0
    breach, has_choice, given = 0.0, False, int(member.free_from)
    for gap in range(count + 1):
        work = works[gap]
        at_base = (works[gap - 1].destination if gap else start_airport) == member.base
        rested = works[gap - 1].rested if gap else -NO_LIMIT
        holds_given_day = False
        while given < member.vacation_from and (gap == count or fixed[given].end <= work.start):
            if not at_base or fixed[given].start < rested:
                breach += 1 + max(0, min(rested, fixed[given].end) - fixed[given].start) / DAY
            holds_given_day |= fixed[given].end - fixed[given].start >= DAY
            given += 1
        start, end = max(rested, 0), min(work.start, rules.end)
        work.off_start, work.off_end, work.off_state = start, end, NOT_OFF
        if not at_base or end - start < (1 if end == rules.end else DAY):
            continue
        work.off_state = OFF
        if rules.max_single_days_off == NO_LIMIT or gap == 0 or gap == count or not DAY <= end - start < 2 * DAY:
            continue
        if not _touches_vacation(member, fixed, start, end):
            qualifies = work.may_follow_single and _nights(rules, works[gap - 1].end, work.start) >= 2
            if holds_given_day:
                breach += (not qualifies) + (not _take_single(rules, work))
            else:
                work.off_state = MAY_BE_SINGLE if qualifies else NOT_OFF
                has_choice |= qualifies
    begins_away = start_airport != member.base
    last_chance = max(rules.end, works[count - 1].rested) if count else rules.end
    last_chance += DAY * ((works[count - 1].destination if count else start_airport) != member.base)
    if has_choice:
        _choose_singles(rules, member, works, count, begins_away, last_chance)
    breach += _span_breach(rules, works, count, begins_away, last_chance)
    line.denied = member.requested
    for gap in range(count + 1):
        if works[gap].off_state == OFF:
            _count_block(rules, member, fixed, works[gap].off_start, works[gap].off_end)
            line.denied -= _requests_inside(rules, member, works[gap])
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
def _nights(rules: Record, start: int, end: int) -> int:
    nights = 0
    for day in range(day_of(rules, start) - 1, day_of(rules, min(end, start + 4 * DAY)) + 1):
        nights += min(end, rules.night_closes[day]) - max(start, rules.night_opens[day]) >= NIGHT_SLEEP
    return nights


@inline
def _take_single(rules: Record, work: Record) -> bool:
    month = rules.month[day_of(rules, work.off_start)]
    if rules.singles_taken[month] >= rules.max_single_days_off:
        return False
    rules.singles_taken[month] += 1
    work.off_state = OFF
    return True


@kernel
def _choose_singles(
    rules: Record, member: Record, works: Array, count: int, begins_away: bool, last_chance: int
) -> None:
    """First those that a span needs, each as late as possible; then those that grant a request; then any."""
    span_start, candidate = (0 if begins_away else NO_LIMIT), NONE
    for gap in range(count + 1):
        work = works[gap]
        if work.off_state != NOT_OFF or gap == count:
            span_end = last_chance if work.off_state == NOT_OFF else work.off_start
            if span_end - span_start > rules.max_span and candidate != NONE and _take_single(rules, works[candidate]):
                span_start = works[candidate].start
            candidate = gap if work.off_state == MAY_BE_SINGLE else NONE
        span_start = work.start if work.off_state == OFF else min(span_start, work.start)
    for any_will_do in range(2):
        for gap in range(count):
            work = works[gap]
            if work.off_state == MAY_BE_SINGLE and (any_will_do or _requests_inside(rules, member, work) > 0):
                _take_single(rules, work)


@inline
def _span_breach(rules: Record, works: Array, count: int, begins_away: bool, last_chance: int) -> float:
    breach, span_start = 0.0, (0 if begins_away else NO_LIMIT)
    for gap in range(count + 1):
        work = works[gap]
        if work.off_state == OFF or gap == count:
            span = (work.off_start if work.off_state == OFF else last_chance) - span_start
            if span > rules.max_span:
                breach += 1 + (span - rules.max_span) / DAY
            span_start = NO_LIMIT
        span_start = min(span_start, work.start)
    return breach


@inline
def _count_block(rules: Record, member: Record, fixed: Array, start: int, end: int) -> None:
    if rules.months == 1 and member.vacation_from == member.fixed_to:
        rules.days_taken[0] += (end - start) // DAY
    else:
        for begins in range(start, end - DAY + 1, DAY):
            if not _touches_vacation(member, fixed, begins, begins + DAY):
                rules.days_taken[rules.month[day_of(rules, begins)]] += 1
    saturday = rules.next_saturday[day_of(rules, start)]
    while rules.midnight[saturday] < end:
        if start <= rules.weekend_latest[saturday]:
            month, length = rules.month[saturday], end - max(start, rules.midnight[saturday])
            rules.longest_weekend[month] = max(rules.longest_weekend[month], length)
        saturday += 7


@inline
def _requests_inside(rules: Record, member: Record, work: Record) -> float:
    if member.requested == 0:
        return 0.0
    first, stop = day_of(rules, work.off_start - 1) + 1, day_of(rules, work.off_end)
    return max(0.0, member.requested_before[stop] - member.requested_before[first])
