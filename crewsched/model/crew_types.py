"""Simple, composite and relief crews: the seats that each has, and the rest facilities that they need aboard."""

import math
from collections.abc import Mapping

from crewsched.model.phrase import Phrase

SIMPLE, COMPOSITE, RELIEF = CREW_TYPES = ("simple", "composite", "relief")
ADDED_CREWS = (COMPOSITE, RELIEF)
REST_CLASSES = (1, 2, 3)  # a bunk, a seat that reclines 45 degrees, and one that reclines 40
CREW_TYPE_WORDS = {
    SIMPLE: Phrase("a simple crew", "tripulação simples"),
    COMPOSITE: Phrase("a composite crew", "tripulação composta"),
    RELIEF: Phrase("a relief crew", "tripulação de revezamento"),
}
_ADDED_PILOTS = {COMPOSITE: ("captain",), RELIEF: ("captain", "first_officer")}
_ADDED_CABIN = {COMPOSITE: 0.25, RELIEF: 0.5}  # shares of the simple crew's attendants


def with_added_seats(simple: Mapping[str, int], crew_type: str) -> dict[str, int]:
    """The seats of a crew of this type, from those of the simple crew."""
    return {rank: count + _added(rank, count, crew_type) for rank, count in simple.items()}


def without_added_seats(seats: Mapping[str, int], crew_type: str) -> Mapping[str, int]:
    """The inverse of `with_added_seats`."""
    if crew_type == SIMPLE:
        return seats
    return {
        rank: next(simple for simple in range(count + 1) if simple + _added(rank, simple, crew_type) >= count)
        for rank, count in seats.items()
    }


def _added(rank: str, simple: int, crew_type: str) -> int:
    if crew_type == SIMPLE or simple == 0:
        return 0
    return math.ceil(simple * _ADDED_CABIN[crew_type]) if rank == "attendant" else rank in _ADDED_PILOTS[crew_type]
