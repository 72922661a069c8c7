"""How far apart airports are, and which of them may share a city."""

import math
from itertools import combinations

from crewsched.model.airport_codes import known_places
from crewsched.model.clocks import served_airports
from crewsched.model.instance import Instance
from crewsched.tables.grouping import grouped
from crewsched.tables.names import Codes
from crewsched.tables.rows import Table

EARTH_RADIUS_KM = 6371
WIDEST_CITY_KM = 50  # Lei 13.475 art. 25


def km_between(code: str, other: str) -> float | None:
    """The great-circle distance. None if either airport is unknown."""
    here, there = (place and place.position for place in map(known_places().get, (code, other)))
    if not here or not there:
        return None
    latitude, longitude, other_latitude, other_longitude = map(math.radians, (*here, *there))
    north = math.sin((other_latitude - latitude) / 2) ** 2
    east = math.cos(latitude) * math.cos(other_latitude) * math.sin((other_longitude - longitude) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(north + east, 1)))


def refuse_wide_cities(instance: Instance, table: Table, spelt: Codes) -> None:
    """Refuse a city whose airports are too far apart. One with no row counts if another names it as its `city`."""
    rows = {spelt[row.code("airport")]: row for row in table.rows if "city" in row.values}
    for codes in grouped(served_airports(instance) if rows else (), instance.city_of).values():
        for code, other in combinations(codes, 2):
            if (km := km_between(code, other) or 0) > WIDEST_CITY_KM:
                (rows.get(other) or rows[code]).fault(
                    "city",
                    f"{other} is {km:.0f} km from {code}, and only airports within {WIDEST_CITY_KM} km may share a "
                    "city (Lei 13.475 art. 25). Give them different cities, and enter the road transfer as a "
                    "deadhead_only flight",
                )
    table.raise_faults()
