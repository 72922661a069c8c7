"""What an aircraft's type tells, by its ICAO or IATA code: its class, its family, and the crew that it needs."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from crewsched.model.instance import PILOT_RANKS
from crewsched.timetables.schedule import Service

TURBOPROPS = ("AT", "DH", "C208", "CN1", "E110", "E120", "EM2", "EMB", "L410", "L4T", "SF3", "F50", "B190", "BE1")
PISTONS = ("BE58", "BN2P", "BNI", "C206", "C210", "C402", "PA31", "PA34")
# Families of types that share a pilot's type rating. Any other type is a family of its own.
FAMILIES = {
    "B737": r"B73.|B3[789X]M|73.|7M.",
    "A320": r"A31[89]|A32[01]|A(19|20|21)N|31[89N]|32.",
    "A330": r"A33.|33.",
    "ATR": r"AT.+",
    "E-Jet": r"E1[79].|E2[79].|E75.|E[79].|29[05]",
    "A340": r"A34.|34.",
    "A350": r"A35.|35.",
    "B747": r"B74.|74.",
    "B767": r"B76.|76.",
    "B777": r"B77.|77.",
    "B787": r"B78.|78.",
}
WIDE_BODIES = ("A330", "A340", "A350", "B747", "B767", "B777", "B787")
# Assumed, since a timetable does not say how an aircraft is fitted. GOL's pilots' agreement gives its 737s class 3.
REST_CLASSES = dict.fromkeys(WIDE_BODIES, 1) | {"B767": 2, "B737": 3}
SEATS_PER_ATTENDANT = 50
MOST_SEATS_WITHOUT_ATTENDANT = 19
USUAL_SEATS = {"jet": 180, "turboprop": 70, "piston": 9}  # passenger seats, where the file gives none
LARGER_TYPES = {
    r"A321|A21N|32[1BQ]": 220,
    r"B?76.": 240,
    r"A?3[345].|B?78.": 300,
    r"B?7[47].": 400,
}  # the usual passenger seats of larger types


def class_of(equipment: str) -> str:
    """A type that is not a known turboprop or piston is taken for a jet, whose limits are the strictest."""
    return "turboprop" if equipment.startswith(TURBOPROPS) else "piston" if equipment.startswith(PISTONS) else "jet"


def family_of(equipment: str) -> str:
    return next((family for family, types in FAMILIES.items() if re.fullmatch(types, equipment)), equipment)


class Complements:
    """The seats for our crew on each service."""

    def __init__(self, given: Mapping[str, int] | None, services: Iterable[Service]) -> None:
        """With none `given`: two pilots, and attendants by the passenger seats."""
        self.given = given
        self.guessed: set[str] = set()  # the types whose seats no row gives
        self.seats_by_type = defaultdict[str, Counter[int]](Counter)
        for service in services:
            if service.passenger_seats:
                self.seats_by_type[service.equipment][service.passenger_seats] += 1

    def of(self, service: Service) -> dict[str, int]:
        given = self.given or dict.fromkeys(PILOT_RANKS, 1) | {"attendant": self._attendants(service)}
        is_ours = {
            rank: service.has_own_pilots if rank in PILOT_RANKS else service.has_own_cabin_crew for rank in given
        }
        return {rank: count for rank, count in given.items() if count and is_ours[rank]}

    def _attendants(self, service: Service) -> int:
        if not service.carries_passengers:
            return 0
        seats = service.passenger_seats or next(iter(self.seats_by_type[service.equipment].most_common(1)), (0,))[0]
        if not seats:
            self.guessed.add(service.equipment or "unknown types")
            larger = (count for types, count in LARGER_TYPES.items() if re.fullmatch(types, service.equipment))
            seats = next(larger, USUAL_SEATS[class_of(service.equipment)])
        return math.ceil(seats / SEATS_PER_ATTENDANT) if seats > MOST_SEATS_WITHOUT_ATTENDANT else 0
