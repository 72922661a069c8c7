"""What one member is paid for a roster, and what their travel costs, in reais."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from crewsched.checker.roster.layovers import hotel_cost, layovers
from crewsched.checker.roster.timeline import Timeline
from crewsched.checker.roster.works import Work
from crewsched.checker.rules.total_rules import booked_work, by_day
from crewsched.model.horizon import HOUR, SUNDAY, WEEK_DAYS, Horizon
from crewsched.model.instance import Flight
from crewsched.model.pay import RankPay
from crewsched.model.rules import NIGHT_MINUTES_PER_EXTRA

MealDue = tuple[int, str]  # its day and its name
Meals = dict[MealDue, float]  # each with the rate at which it is due


class Credit(NamedTuple):
    """Minutes that count for pay. Each night minute weighs 8/7."""

    whole: float
    night: float
    sunday: float  # holidays too


class PaySlip(NamedTuple):
    credit: float  # minutes
    guarantee: float  # minutes
    extra_hours: float  # reais, as are the fields below
    night_premium: float
    sunday_premium: float
    per_diems: float
    hotels: float
    tickets: float
    ground_time: float
    simulator: float
    weekly_rest: float

    @property
    def premiums(self) -> float:
        """All that is paid by the hour, but for the extra hours."""
        return self.night_premium + self.sunday_premium + self.ground_time + self.simulator + self.weekly_rest


def pay_slip(timeline: Timeline, rates: RankPay) -> PaySlip:
    holidays = timeline.instance.holidays_at(timeline.member.base)
    credits = {leg.flight.id: _shared_credit(timeline, holidays, rates, leg.flight) for leg in timeline.legs}
    monthly = monthly_credit(timeline, rates, credits)
    guarantees = guarantees_of(timeline, rates)
    minute = rates.hourly_of(timeline.instance, timeline.member) / HOUR
    paid_minutes = {
        "extra_hours": sum(max(0.0, credit - guarantee) for credit, guarantee in zip(monthly, guarantees)),
        "night_premium": rates.night_premium * sum(credit.night for credit in credits.values()),
        "sunday_premium": rates.sunday_premium * sum(credit.sunday for credit in credits.values()),
        "ground_time": rates.ground_time and rates.ground_time * _minutes_between_legs(timeline),
        "simulator": rates.simulator and rates.simulator * _minutes_of_training(timeline),
    }
    return PaySlip(
        credit=sum(monthly),
        guarantee=sum(guarantees),
        **{name: minute * minutes for name, minutes in paid_minutes.items()},
        weekly_rest=minute * rates.weekly_rest * sum(paid_minutes.values()),
        per_diems=price_of_meals(rates, _meals_due(timeline, rates)),
        hotels=hotel_cost(timeline, rates.hotel),
        tickets=sum(fare(rates, leg.flight) for leg in timeline.legs if not leg.operated),
    )


def _minutes_between_legs(timeline: Timeline) -> int:
    pairs = (pair for duty in timeline.duties for pair in pairwise(duty.legs))
    return sum(later.flight.departure - earlier.flight.arrival for earlier, later in pairs if not later.is_past)


def _minutes_of_training(timeline: Timeline) -> int:
    parts = (part for work in _paid_works(timeline) for part in work.parts or [work])
    return sum(part.end - part.start for part in parts if part.kind == "training")


def _shared_credit(timeline: Timeline, holidays: frozenset[date], rates: RankPay, flight: Flight) -> Credit:
    key = flight_credit, flight.id, rates.night_utc, holidays
    if key not in timeline.shared:
        timeline.shared[key] = flight_credit(timeline.horizon, holidays, rates, flight)
    return timeline.shared[key]


def flight_credit(horizon: Horizon, holidays: frozenset[date], rates: RankPay, flight: Flight) -> Credit:
    """A flight's credit, which is the same whether it is operated or a deadhead."""
    utc = horizon.on_clock("UTC")
    whole = night = sunday = 0.0
    for day in range(horizon.day(flight.departure), horizon.day(flight.arrival - 1) + 1):
        start = max(flight.departure, horizon.at(day))
        end = min(flight.arrival, horizon.at(day + 1))
        at_night = utc.minutes_inside(start, end, rates.night_utc)
        added = at_night / NIGHT_MINUTES_PER_EXTRA
        whole += end - start + added
        night += at_night + added
        sunday += (end - start + added) * is_paid_as_sunday(horizon.date(day), holidays)
    return Credit(whole, night, sunday)


def is_paid_as_sunday(day: date, holidays: frozenset[date]) -> bool:
    return day.weekday() == SUNDAY or day in holidays


def fare(rates: RankPay, flight: Flight) -> float:
    return rates.ticket if flight.deadhead_only else rates.own_seat


def ground_credit(rates: RankPay, work: Work) -> float:
    """A reserve that ends in a call-out is paid until the flight leaves (Lei 13.475 art. 44)."""
    if work.called_from and work.called_from.kind == "reserve":
        return (work.legs[0].flight.departure - work.start) * rates.on_call_credit.reserve
    return sum((shift.end - shift.start) * getattr(rates.on_call_credit, shift.kind) for shift in work.shifts)


def monthly_credit(timeline: Timeline, rates: RankPay, credits: Mapping[str, Credit]) -> list[float]:
    """The credit minutes in each month of the horizon. `credits` are by flight id."""
    horizon = timeline.horizon
    by_start = defaultdict[int, float](float)
    for work in _paid_works(timeline):
        flown = sum(credits[leg.flight.id].whole for leg in work.legs if not leg.is_past)
        by_start[horizon.booking_day(work.start)] += flown + ground_credit(rates, work)
    return [sum(credit for day, credit in by_start.items() if day in month.days) for month in horizon.months]


def guarantees_of(timeline: Timeline, rates: RankPay) -> list[float]:
    """The guaranteed minutes in each month of the horizon, prorated by the days free of vacation and leave."""
    absent = timeline.instance.absent_days(timeline.member)
    return [rates.guarantee * len({*month.days} - absent) / month.calendar_days for month in timeline.horizon.months]


def fixed_pay(horizon: Horizon, rates: RankPay) -> float:
    """The salary over the horizon, prorated for part months."""
    return rates.fixed * sum(len(month.days) / month.calendar_days for month in horizon.months)


def minutes_over_the_week(timeline: Timeline, rates: RankPay) -> float:
    """Minutes of work above the weekly figure, Monday to Sunday. An excess in the history alone is last month's."""
    daily = by_day(timeline, booked_work)
    totals = defaultdict[int, float](float)
    past = defaultdict[int, float](float)
    for day, minutes in daily.total.items():
        week = (day + timeline.horizon.first.weekday()) // WEEK_DAYS
        totals[week] += minutes
        past[week] += minutes - daily.own.get(day, 0)
    return sum(max(0.0, total - max(rates.week, past[week])) for week, total in totals.items())


def price_of_meals(rates: RankPay, meals: Meals) -> float:
    return sum(rate * rates.meals[name].share for (_, name), rate in sorted(meals.items()))


def meals_of_work(timeline: Timeline, rates: RankPay, work: Work) -> Meals:
    """A work takes the rate of the dearer of its two ends."""
    if work.kind == "standby":
        return {}
    rate = max(rates.meal_at(timeline.instance, code) for code in (work.origin, work.destination))
    meals = {}
    for day, name in _meals_touched(timeline, rates, work.length_from, work.end):
        served_after = None if timeline.is_home(work.origin) else rates.hotel_serves_after(name)
        if served_after is None or work.start <= timeline.horizon.at(day, served_after):
            meals[day, name] = rate
    return meals


def _paid_works(timeline: Timeline) -> list[Work]:
    """The works that this horizon pays for. Ground work outside the horizon belongs to another month."""
    end = timeline.horizon.end
    return [work for work in timeline.own_works if work.legs or (work.end > 0 and work.start < end)]


def _meals_due(timeline: Timeline, rates: RankPay) -> Meals:
    """The meals owed for work and layovers, less those already paid in a duty that began in the history."""
    earned = [each for work in _paid_works(timeline) for each in meals_of_work(timeline, rates, work).items()]
    for stay in layovers(timeline):
        rate = rates.meal_at(timeline.instance, stay.airport)
        touched = _meals_touched(timeline, rates, stay.start, stay.end)
        earned += [((day, name), rate) for day, name in touched if rates.meals[name].on_layover]
    due = dict(sorted(earned))  # a meal that is earned twice keeps its dearer rate
    for duty in timeline.duties[:1]:
        if flown := [leg.flight for leg in duty.legs if leg.is_past]:
            released = flown[-1].arrival + timeline.rules.debrief_after(flown[-1])
            paid = _meals_touched(timeline, rates, duty.start, released)
            due = {meal: rate for meal, rate in due.items() if meal not in paid}
    return due


def _meals_touched(timeline: Timeline, rates: RankPay, start: int, end: int) -> list[MealDue]:
    """The meals whose window meets start..end, ends included. Cached, since each member of a team asks the same."""
    horizon = timeline.horizon
    windows = tuple([(name, (meal.opens, meal.closes)) for name, meal in rates.meals.items()])
    key = _meals_touched, windows, start, end
    if key not in timeline.shared:
        timeline.shared[key] = [
            (day, name)
            for day in range(horizon.day(start) - 1, horizon.day(end) + 1)
            for name, window in windows
            if start <= (span := horizon.window(day, window))[1] and span[0] <= end
        ]
    return timeline.shared[key]
