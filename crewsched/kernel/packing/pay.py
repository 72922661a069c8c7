"""The kernels' figures of cost: the thesis's, or pay in reais."""

from datetime import date
from typing import Any, NamedTuple

import numpy as np

from crewsched.checker.objectives.pay import fare, guarantees_of, is_paid_as_sunday, monthly_credit, pay_slip
from crewsched.checker.roster.timeline import Timeline
from crewsched.kernel.data.layout import MAX_MONTHS, PAD_DAYS, TABLE_DAYS, FlightRow, PayRow
from crewsched.kernel.data.records import Array, Records, pack_into, padded
from crewsched.kernel.packing.clocks import DayGrid
from crewsched.model.costs import Costs
from crewsched.model.horizon import HOUR, Horizon
from crewsched.model.instance import Flight, Instance, Member
from crewsched.model.pay import Pay, RankPay
from crewsched.model.rules import NIGHT_MINUTES_PER_EXTRA


class PayTerms(NamedTuple):
    """What the members who share a row of `Problem.pay` have in common."""

    rank: str
    hourly: float
    holidays: frozenset[date]


def pay_rows(instance: Instance, pay: Pay) -> list[PayTerms]:
    """Every rank with its usual pay and the common holidays, and then the variants of fleets and bases."""
    holidays = _holidays_near(instance.horizon, instance.holidays)
    common = [PayTerms(rank, pay.of(rank).hourly, holidays) for rank in instance.ranks]
    unlike = {(member.rank, member.base, member.fleets): member for member in instance.crew}
    return list(dict.fromkeys([*common, *(_terms_of(instance, pay, member) for member in unlike.values())]))


def _terms_of(instance: Instance, pay: Pay, member: Member) -> PayTerms:
    holidays = _holidays_near(instance.horizon, instance.holidays_at(member.base))
    return PayTerms(member.rank, pay.of(member.rank).hourly_of(instance, member), holidays)


def _minute_price(rates: RankPay, hourly: float) -> float:
    """The price of a paid minute, with the weekly rest that it earns."""
    return hourly / HOUR * (1 + rates.weekly_rest)


def _holidays_near(horizon: Horizon, holidays: frozenset[date]) -> frozenset[date]:
    return frozenset(day for day in holidays if horizon.date(-PAD_DAYS) <= day < horizon.date(horizon.days + PAD_DAYS))


def pack_pay(instance: Instance, pay: Pay | None, flights: list[Flight], times: Records[FlightRow]) -> Array:
    rows = pay_rows(instance, pay) if pay else []
    tables: Any = np.zeros((len(rows), len(flights)), PayRow.dtype)
    for table, terms in zip(tables, rows):
        assert pay
        rates = pay.of(terms.rank)
        meals = _Meals(DayGrid(instance.horizon), rates)
        at_home = meals.closed_before(times["report"], on_layover=False)
        away = meals.closed_before(times["report"], on_layover=False, is_away=True)
        pack_into(
            table,
            **_credit_and_premium(instance.horizon, terms, rates, times["departure"], times["arrival"]),
            fare=[fare(rates, flight) for flight in flights],
            opening=-away,
            closing=meals.opened_by(times["release"], on_layover=False),
            leaving=-meals.closed_before(times["report"], on_layover=True),
            returning=meals.opened_by(times["release"], on_layover=True),
            breakfast=away - at_home,
        )
    return tables


class MemberPrices:
    """The fields of a member's record that hold money."""

    def __init__(self, instance: Instance, costs: Costs) -> None:
        self.costs = costs
        self.pay_rows = pay_rows(instance, costs.pay) if costs.pay else []
        grid = DayGrid(instance.horizon)
        pay = costs.pay
        self.meals = {rank: _Meals(grid, pay.of(rank)) for rank in instance.ranks if pay}
        self.meals_by_end = {rank: self.meals_by(rank, instance.horizon.end) for rank in self.meals}

    def meals_by(self, rank: str, minute: int) -> float:
        """`PayRow.returning`, for a trip that ends then."""
        return float(self.meals[rank].opened_by(np.array([minute]), True)[0]) if self.meals else 0.0

    def of(self, given: Timeline) -> dict[str, object]:
        """`given` holds what is pre-assigned."""
        rank = given.member.rank
        thesis = self.costs.of(rank)
        if self.costs.pay is None:
            return {
                "pay_row": 0,
                "salary": thesis.salary,
                "guarantee": [thesis.guaranteed_hours * HOUR] * MAX_MONTHS,
                "extra_minute": thesis.extra_hour / HOUR,
                "duty_minute": thesis.duty_minute,
                "deadhead_minute": thesis.duty_minute * thesis.deadhead_factor,
                "ground_minute": 0,
                "meal": 0,
                "given_pay": 0,
                "meals_by_end": 0,
            }
        rates = self.costs.pay.of(rank)
        slip = pay_slip(given, rates)
        left = [
            max(0.0, due - held) for due, held in zip(guarantees_of(given, rates), monthly_credit(given, rates, {}))
        ]
        terms = _terms_of(given.instance, self.costs.pay, given.member)
        return {
            "pay_row": self.pay_rows.index(terms),
            "salary": 0,
            "guarantee": padded(left, MAX_MONTHS),
            "extra_minute": _minute_price(rates, terms.hourly),
            "ground_minute": _minute_price(rates, terms.hourly) * rates.ground_time,
            "meal": rates.meal,
            "duty_minute": 0,
            "deadhead_minute": 0,
            "given_pay": slip.extra_hours + slip.premiums + slip.per_diems,
            "meals_by_end": self.meals_by_end[rank],
        }


class _Meals:
    """Running totals of the shares of a per diem, kept apart for the meals that a layover earns and for the others."""

    def __init__(self, grid: DayGrid, rates: RankPay) -> None:
        self.grid = grid
        self.rates = rates

    def opened_by(self, times: Array, on_layover: bool) -> Array:
        total = np.zeros(len(times))
        for meal in (meal for meal in self.rates.meals.values() if meal.on_layover == on_layover):
            total += meal.share * np.searchsorted(self.grid.windows((meal.opens, meal.closes))[0], times, "right")
        return total

    def closed_before(self, times: Array, on_layover: bool, is_away: bool = False) -> Array:
        total = np.zeros(len(times))
        for name, meal in (each for each in self.rates.meals.items() if each[1].on_layover == on_layover):
            closes = self.grid.windows((meal.opens, meal.closes))[1]
            if is_away and (served_after := self.rates.hotel_serves_after(name)) is not None:
                closes = np.minimum(closes, self.grid.windows((served_after, 0))[0])
            total += meal.share * np.searchsorted(closes, times, "left")
        return total


def _credit_and_premium(
    horizon: Horizon, terms: PayTerms, rates: RankPay, departure: Array, arrival: Array
) -> dict[str, Array]:
    utc = DayGrid(horizon.on_clock("UTC"))

    def credit_by(times: Array) -> Array:
        return times + utc.minutes_inside_by(times, rates.night_utc) / NIGHT_MINUTES_PER_EXTRA

    start = credit_by(departure)
    end = credit_by(arrival)
    added = end - start - (arrival - departure)
    night = added * (NIGHT_MINUTES_PER_EXTRA + 1)
    midnights = credit_by(DayGrid(horizon).midnights)
    sunday = np.zeros(len(start))
    for day in range(TABLE_DAYS):
        if is_paid_as_sunday(horizon.date(day - PAD_DAYS), terms.holidays):
            sunday += np.maximum(0, np.minimum(end, midnights[day + 1]) - np.maximum(start, midnights[day]))
    premium = _minute_price(rates, terms.hourly) * (rates.night_premium * night + rates.sunday_premium * sunday)
    return {"credit": end - start, "premium": premium}
