"""Which clock an imported instance keeps, and what its airports' codes tell."""

from collections import Counter

from crewsched.model.airport_codes import known_places, zone_by_code
from crewsched.model.clocks import served_airports
from crewsched.model.instance import Airport, Instance
from crewsched.timetables.schedule import BRASILIA, Schedule, Service

_CITIES = {"SAO": ("GRU", "CGH", "SBGR", "SBSP"), "RIO": ("GIG", "SDU", "SBGL", "SBRJ")}
_CITY_OF = {code: city for city, codes in _CITIES.items() for code in codes}


def home_zone(schedule: Schedule, ours: list[Service]) -> str:
    if schedule.format.startswith("ANAC"):
        return BRASILIA
    busiest = known_places().get(Counter(service.origin for service in ours).most_common(1)[0][0])
    return BRASILIA if busiest is None or busiest.country == "BR" else busiest.timezone


def zoned_airports(instance: Instance) -> dict[str, Airport]:
    """An airport whose code is unknown is listed too, for the planner to fill in."""
    return {
        code: Airport(timezone=zone_by_code(code), city=_CITY_OF.get(code, "")) for code in served_airports(instance)
    }


def is_international(service: Service) -> bool:
    places = known_places()
    return len({places[code].country for code in (service.origin, service.destination) if code in places}) > 1
