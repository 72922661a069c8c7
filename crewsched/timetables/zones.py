"""Which clock an imported instance, and each of its airports, keeps."""

from collections import Counter
from dataclasses import replace
from functools import cache

import airportsdata

from crewsched.model.horizon import DAY
from crewsched.model.instance import Airport, Instance
from crewsched.model.rules import ZONES_THAT_ADD_REST
from crewsched.timetables.schedule import BRASILIA, Schedule, Service


@cache
def _airport_zones() -> dict[str, str]:
    airports = airportsdata.load().values()
    return {
        code: airport["tz"]
        for airport in airports
        for code in (airport["iata"], airport["icao"])
        if code and airport["tz"]
    }


def home_zone(schedule: Schedule, ours: list[Service]) -> str:
    if schedule.format.startswith("ANAC"):
        return BRASILIA
    zone = _airport_zones().get(Counter(service.origin for service in ours).most_common(1)[0][0], BRASILIA)
    return BRASILIA if zone.startswith("America/") and zone in _brazilian_zones() else zone


def _brazilian_zones() -> set[str]:
    return {airport["tz"] for airport in airportsdata.load().values() if airport["country"] == "BR"}


def zones_that_matter(instance: Instance) -> dict[str, Airport]:
    """Airports' zones, if any two lie far enough apart to add rest."""
    codes = sorted({code for flight in instance.flights for code in (flight.origin, flight.destination)})
    zoned = replace(instance, airports={code: Airport(timezone=_airport_zones().get(code)) for code in codes})
    offsets = [zoned.hours_from_utc(code, DAY) for code in codes]
    return dict(zoned.airports) if max(offsets) - min(offsets) >= ZONES_THAT_ADD_REST else {}
