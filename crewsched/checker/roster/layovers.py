"""A member's stays away from home, and the nights that are paid for them."""

import math
from typing import NamedTuple

from crewsched.checker.roster.timeline import Timeline, once
from crewsched.model.horizon import DAY


class Layover(NamedTuple):
    airport: str
    start: int
    end: int

    @property
    def nights(self) -> int:
        return nights_in(self.end - self.start)


@once
def layovers(timeline: Timeline) -> list[Layover]:
    """The stays away from home that follow work. The first wait of a member who begins away is not paid for."""
    return [Layover(*stay[:3]) for stay in timeline.stays[1:] if not timeline.is_home(stay.airport)]


def nights_in(layover_minutes: int) -> int:
    return max(1, math.ceil(layover_minutes / DAY))


def nights_away(timeline: Timeline) -> int:
    return sum(stay.nights for stay in layovers(timeline))


def hotel_cost(timeline: Timeline, usual_price: float) -> float:
    stays = [(timeline.instance.airport(stay.airport).overnight_cost, stay.nights) for stay in layovers(timeline)]
    return sum(nights * (usual_price if price is None else price) for price, nights in stays)
