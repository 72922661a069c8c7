"""What both algorithms take from the thesis unchanged: genes, the crossovers' choice of them, the roulette, STJ."""

from typing import Annotated

import numpy as np

from crewsched.kernel.data.layout import PAD_DAYS, SEATS, Line, Problem
from crewsched.kernel.data.lines import duty_from, starts_duty
from crewsched.kernel.data.random import Stream, below, uniform
from crewsched.kernel.data.records import Array, Longs, table
from crewsched.kernel.jit import entry, inline

STJ_E1, STJ_E2, STJ_E3 = range(3)
CS_MP, CP_MP, CA_MP, CA_UP = range(4)
TRIES_PER_GENE = 50
AFTER_ANY_HOURS = 10**7  # minutes: more than any line's block time, so that need and use rank first
STRIDE_RATIO = (5, 11)  # of one Shell sort pass to the one before

Availability = Annotated[Array, table(np.bool_)]  # by member and day


@inline
def gene_bounds(problem: Problem, line: Line, day: int) -> tuple[int, int]:
    """The legs of the duties whose first flight departs on this day."""
    calendar = problem.calendar
    low = duty_from(problem, line, calendar.first_flight[PAD_DAYS + day])
    if day + 1 == calendar.days:
        return low, int(line.count)
    high = low
    tomorrow = calendar.first_flight[PAD_DAYS + day + 1] * SEATS
    while high < line.count and (line.legs[high] < tomorrow or not starts_duty(problem, line, high)):
        high += 1
    return low, high


@entry
def choose_genes(rng: Stream, crossover: int, available: Availability, genes: Longs) -> int:
    """Section 4.3.6. Fill `genes` with `member * days + day` in rising order, and return how many."""
    members, days = available.shape
    if crossover == CA_UP:
        day = below(rng, days)
        for who in range(members):
            genes[who] = who * days + day
        return members
    wanted = 1 + below(rng, max(members, days) if crossover == CA_MP else min(members, days))
    count = 0
    for _ in range(TRIES_PER_GENE * wanted):  # bounded, because fewer genes than wanted may be available
        who = below(rng, members)
        day = below(rng, days)
        if crossover != CA_MP:
            while _has_row(genes, count, who, days):
                who = below(rng, members)
            while _has_column(genes, count, day, days):
                day = below(rng, days)
        if crossover != CA_MP or available[who, day]:
            count = _insert(genes, count, who * days + day)
        if count == wanted:
            break
    return count


@inline
def spin_roulette(wheel: Array, size: int, share: float) -> int:
    """Section 4.3.5. `wheel` holds running totals of fitness; among equals, whose fitness is 0, all are as likely."""
    if wheel[size - 1] <= 0:
        return int(share * size)
    low = 0
    high = size - 1
    while low < high:
        middle = (low + high) >> 1
        if wheel[middle] < share * wheel[size - 1]:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def sort_by(items: Array, keys: Array, count: int) -> None:
    """Shell sort of both arrays by rising key: numpy's sorts allocate."""
    stride = count
    while stride > 1:
        stride = max(1, stride * STRIDE_RATIO[0] // STRIDE_RATIO[1])
        for index in range(stride, count):
            item = items[index]
            key = keys[index]
            place = index
            while place >= stride and keys[place - stride] > key:
                items[place] = items[place - stride]
                keys[place] = keys[place - stride]
                place -= stride
            items[place] = item
            keys[place] = key


@inline
def turn_of(rng: Stream, stj: int, line: Line, must_fly: bool) -> float:
    """Section 4.3.3: members are served by rising turn. E1 draws lots; E2 and E3 go by need, use and hours flown."""
    group = 0 if must_fly else 1 if line.count > 0 else 2
    return uniform(rng) + (0 if stj == STJ_E1 else group * AFTER_ANY_HOURS + line.block)


@inline
def pick_offer(rng: Stream, stj: int, offers: int) -> int:
    """Section 4.3.3: which of the offers, sorted by most flights first, a member takes."""
    if stj == STJ_E1:
        return 0
    return below(rng, offers if stj == STJ_E2 else (offers + 1) // 2)


@inline
def _has_row(genes: Array, count: int, who: int, days: int) -> bool:
    for index in range(count):
        if who * days <= genes[index] < (who + 1) * days:
            return True
    return False


@inline
def _has_column(genes: Array, count: int, day: int, days: int) -> bool:
    for index in range(count):
        if genes[index] % days == day:
            return True
    return False


@inline
def _insert(genes: Array, count: int, gene: int) -> int:
    place = 0
    for index in range(count):
        if genes[index] == gene:
            return count
        place += genes[index] < gene
    carried = gene
    for index in range(place, count + 1):
        genes[index], carried = carried, genes[index]
    return count + 1
