"""The evaluator's rules and pay that run over many days: totals, late finishes and early hours."""

from crewsched.kernel.jit import inline, kernel
from crewsched.kernel.layout import NO_LIMIT, NONE, PAD_DAYS, PAST_DAYS, Array, Record
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.rules import EARLY_DAYS_IN_168_HOURS, EARLY_DAYS_IN_A_ROW

EXCESS_PER_BREACH = 4 * HOUR


@inline
def wages(rules: Record, member: Record, works: Array, count: int) -> float:
    pay, block = member.salary, 0
    for index in range(count):
        block += works[index].block
        if _closes_month(rules, works, index, count):
            pay += member.extra_minute * max(0.0, block - member.guarantee)
            block = 0
    return pay


@kernel
def totals_breach(rules: Record, member: Record, works: Array, count: int) -> float:
    """Work is counted in thirds of a minute, the weight of standby."""
    breach, month_thirds, month_block = 0.0, 0, 0
    quarter, year = rules.quarter[0], rules.year[0]
    quarter_block, year_block = int(member.quarter_flown), int(member.year_flown)
    all_thirds, all_block = int(member.thirds_from[0]), int(member.block_from[0])
    for index in range(count):
        month_thirds, month_block = month_thirds + works[index].thirds, month_block + works[index].block
        if not _closes_month(rules, works, index, count):
            continue
        month = rules.month[works[index].day]
        quarter_block = month_block + (quarter_block if rules.quarter[month] == quarter else 0)
        year_block = month_block + (year_block if rules.year[month] == year else 0)
        quarter, year = rules.quarter[month], rules.year[month]
        breach += _excess((month_thirds + (month == 0) * member.month_thirds - 3 * rules.max_work_month) / 3)
        if month_block > 0:
            breach += _excess(month_block + (month == 0) * member.month_block - rules.max_block_month)
            breach += _excess(quarter_block - rules.max_block_quarter) + _excess(year_block - rules.max_block_year)
        all_thirds, all_block, month_thirds, month_block = all_thirds + month_thirds, all_block + month_block, 0, 0
    if all_thirds > 3 * rules.max_work_7_days:
        breach += _excess((_busiest(member, works, count, 7, False) - 3 * rules.max_work_7_days) / 3)
    if all_thirds > 3 * rules.max_work_14_days:
        breach += _excess((_busiest(member, works, count, 14, False) - 3 * rules.max_work_14_days) / 3)
    if all_block > rules.max_block_28_days:
        breach += _excess(_busiest(member, works, count, 28, True) - rules.max_block_28_days)
    return breach


@kernel
def night_breach(rules: Record, member: Record, works: Array, count: int) -> float:
    breach = 0.0
    if rules.late_finish:
        if member.late_night != NONE:
            breach += _works_next_night(rules, works, member.late_night, 0, count)
        for index in range(count):
            if works[index].late_night != NONE:
                breach += _works_next_night(rules, works, works[index].late_night, index + 1, count)
    if rules.early_hours:
        breach += _early_hours_breach(rules, member, works, count)
    return breach


@inline
def _closes_month(rules: Record, works: Array, index: int, count: int) -> bool:
    return index + 1 == count or rules.month[works[index + 1].day] != rules.month[works[index].day]


@inline
def _excess(minutes: float) -> float:
    return 1 + minutes / EXCESS_PER_BREACH if minutes > 0 else 0.0


@inline
def _busiest(member: Record, works: Array, count: int, days: int, of_block: bool) -> int:
    most = total = oldest = 0
    for index in range(count):
        total += works[index].block if of_block else works[index].thirds
        while works[oldest].day <= works[index].day - days:
            total -= works[oldest].block if of_block else works[oldest].thirds
            oldest += 1
        since = min(works[index].day - days + 1 - PAD_DAYS + PAST_DAYS, PAST_DAYS + PAD_DAYS - 1)
        if works[index].block > 0 or not of_block:
            most = max(most, total + (member.block_from[since] if of_block else member.thirds_from[since]))
    return most


@inline
def _works_next_night(rules: Record, works: Array, late_night: int, first: int, count: int) -> bool:
    night = late_night + 1
    for later in range(first, count):
        if works[later].end > rules.late_opens[night]:
            return works[later].start < rules.late_closes[night]
    return False


@inline
def _early_hours_breach(rules: Record, member: Record, works: Array, count: int) -> int:
    days, reports = rules.early_days, rules.early_reports
    breach, found, latest = 0, int(member.early_count), -NO_LIMIT
    for past in range(found):
        days[past], reports[past], latest = member.early_days[past], member.early_reports[past], member.early_days[past]
    for index in range(count):
        for day in range(max(works[index].first_early, latest + 1), works[index].last_early + 1):
            days[found], reports[found], latest = day, works[index].start, day
            if found >= EARLY_DAYS_IN_A_ROW and days[found - EARLY_DAYS_IN_A_ROW] == day - EARLY_DAYS_IN_A_ROW:
                breach += 1
            begins = max(reports[found], rules.midnight[day])
            if found >= EARLY_DAYS_IN_168_HOURS and begins < reports[found - EARLY_DAYS_IN_168_HOURS] + 7 * DAY:
                breach += 1
            found += 1
    return breach
