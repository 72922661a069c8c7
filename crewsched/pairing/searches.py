"""The searches that price some groups' trips, and which of them share a pass over the flights."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from crewsched.kernel.data.lanes import LANES
from crewsched.kernel.data.layout import PAD_DAYS
from crewsched.model.horizon import DAY, HOUR
from crewsched.pairing.pricing import SHORTEST_PERIOD

BEYOND_EVERY_FLIGHT = (PAD_DAYS + 2) * DAY  # from either end of the horizon
SHORT_PERIOD = 6 * HOUR


class Wanted(NamedTuple):
    """A `Search` that is yet to be made."""

    group: int
    deadline: int
    opens: int
    closes: int
    part: int
    home_airport: int
    worst: float = 0.0
    overlong: int = 0


def passes_of(searches: Sequence[Wanted]) -> Iterator[list[Wanted]]:
    """Searches share a pass while there are lanes for them, and their flights overlap."""
    shared: list[Wanted] = []
    for opens, run in groupby(sorted(searches, key=lambda each: (each.opens, each.deadline)), lambda each: each.opens):
        alike = list(run)
        if shared and (len(shared) + len(alike) > LANES or opens >= shared[-1].deadline):
            yield shared
            shared = []
        shared += alike
        while len(shared) > LANES:
            yield shared[:LANES]
            shared = shared[LANES:]
    if shared:
        yield shared


def periods(first: int, last: int, step: int, offset: int, longest: int) -> list[tuple[int, int]]:
    """The periods of reports for the flights that depart from `first` to `last`. One will do if no trip is too long."""
    opens = first - DAY - offset
    if longest >= last - opens + BEYOND_EVERY_FLIGHT:
        return [(opens, last + 1)]
    return [(each, each + step) for each in range(opens, last + 1, step)]


def shorter_periods(search: Wanted, overlong: int, longest: int) -> Iterator[Wanted]:
    """A search for each part of the period in which the best trip lasted too long."""
    for bit in range(overlong.bit_length()):
        if overlong >> bit & 1:
            closes = search.opens + (bit + 1) * search.part
            yield search._replace(
                deadline=closes + longest, opens=closes - search.part, closes=closes, part=SHORTEST_PERIOD
            )
