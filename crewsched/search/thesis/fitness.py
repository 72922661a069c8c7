"""Sections 4.3.4 and 4.3.10: total cost, fitness, and who survives."""

import math

from crewsched.kernel.data.layout import COST, PAD_DAYS, SEATS, Line, Lines, Problem
from crewsched.kernel.data.lines import starts_duty
from crewsched.kernel.data.records import Array, Longs, Records
from crewsched.kernel.jit import entry, inline
from crewsched.model.costs import RankCosts
from crewsched.model.rules import Rules
from crewsched.search.thesis.state import Score

SAME = 1e-6


def idle_duty_cost(rules: Rules, rates: RankCosts) -> float:
    """Expression 4.1 for a duty with no flights that ends away."""
    return rates.duty_minute * (rates.reference_duty - rules.brief) + rates.overnight


def beta1(rules: Rules, crew_rates: list[RankCosts], days: int) -> float:
    """Expression 4.7, given each member's rates."""
    return sum(rates.salary + idle_duty_cost(rules, rates) * days for rates in crew_rates)


@inline
def measure(lines: Lines, free_day_costs: Array, score: Score) -> None:
    """Expression 4.2, and the deviation of the minutes flown by the crew used."""
    cost = 0.0
    used = 0
    minutes = 0
    squares = 0
    for who in range(len(lines)):
        line = lines[who]
        cost += line.terms[COST] - line.waiting + free_day_costs[who]
        used += line.count > 0
        minutes += line.block
        squares += line.block * line.block
    score.cost = cost
    score.deviation = math.sqrt(used * squares - minutes * minutes) / max(used, 1)


@inline
def free_day_cost(problem: Problem, charges: Array, line: Line) -> float:
    """The charges for the days on which the line starts no duty. A member who is not used costs nothing."""
    if line.count == 0:
        return 0.0
    cost = 0.0
    place = 0
    for day in range(len(charges)):
        tomorrow = problem.calendar.first_flight[PAD_DAYS + day + 1] * SEATS
        is_free = True
        while place < line.count and line.legs[place] < tomorrow:
            is_free = is_free and not starts_duty(problem, line, place)
            place += 1
        cost += charges[day] * is_free
    return cost


@inline
def total_cost(score: Score, beta1: float, beta2: float) -> float:
    """Expression 4.6."""
    return beta1 * score.penalty + beta2 * score.cost + score.deviation


@entry
def weigh(scores: Records[Score], slots: Longs, count: int, beta1: float) -> float:
    """Set the total cost of the first `count` slots, and return the beta2 (4.8) that they give."""
    least_penalty = math.inf
    most_deviation = 0.0
    for index in range(count):
        score = scores[slots[index]]
        if score.cost > 0:
            least_penalty = min(least_penalty, beta1 * score.penalty / score.cost)
            most_deviation = max(most_deviation, score.deviation / score.cost)
    beta2 = (least_penalty + most_deviation) / 2 if 0 < least_penalty < math.inf else most_deviation
    beta2 = beta2 if beta2 > 0 else SAME  # with no deviation anywhere, cost must still count
    for index in range(count):
        scores[slots[index]].total = total_cost(scores[slots[index]], beta1, beta2)
    return beta2


@inline
def fill_wheel(scores: Records[Score], slots: Array, size: int, wheel: Array) -> None:
    """The running total of expression 4.5 over the parents."""
    worst = scores[slots[_extreme(scores, slots, 0, size, 1.0)]].total
    running = 0.0
    for index in range(size):
        running += (worst - scores[slots[index]].total) / worst if worst > 0 else 0.0
        wheel[index] = running


@entry
def replace_worst(scores: Records[Score], slots: Longs, size: int, count: int) -> int:
    """The best of slots size:count replace the worst of slots :size while they are better and no clones."""
    admitted = 0
    worst = _extreme(scores, slots, 0, size, 1.0)
    for index in range(size, count):
        best = best_of(scores, slots, index, count)
        slots[index], slots[best] = slots[best], slots[index]
        newcomer = scores[slots[index]]
        if newcomer.total >= scores[slots[worst]].total:
            break
        if not _has_clone(scores, slots, size, newcomer):
            slots[index], slots[worst] = slots[worst], slots[index]
            admitted += 1
            worst = _extreme(scores, slots, 0, size, 1.0)
    return admitted


@inline
def best_of(scores: Records[Score], slots: Array, first: int, stop: int) -> int:
    return _extreme(scores, slots, first, stop, -1.0)


@inline
def _extreme(scores: Records[Score], slots: Array, first: int, stop: int, sign: float) -> int:
    found = first
    extreme = sign * scores[slots[first]].total
    for index in range(first + 1, stop):
        if sign * scores[slots[index]].total > extreme:
            found = index
            extreme = sign * scores[slots[index]].total
    return found


@inline
def _has_clone(scores: Records[Score], slots: Array, size: int, score: Score) -> bool:
    for index in range(size):
        other = scores[slots[index]]
        if (
            other.deviation == score.deviation
            and other.penalty == score.penalty
            and abs(other.cost - score.cost) < SAME
        ):
            return True
    return False
