"""What an airport's IATA or ICAO code tells of it, from the airportsdata package."""

from functools import cache
from typing import NamedTuple

import airportsdata


class Place(NamedTuple):
    timezone: str
    country: str
    city: str = ""
    state: str = ""
    position: tuple[float, float] | None = None  # latitude and longitude


# Brazilian airports that the package lacks, or puts in another zone.
_CORRECTIONS = {
    "America/Noronha": ("SBFN", "FEN"),
    "America/Eirunepe": ("SBTT", "TBT", "SWEI", "ERN"),
    "America/Campo_Grande": ("SBDO",),
    "America/Porto_Velho": ("SBJI",),
    "America/Sao_Paulo": ("SBPO",),
    "America/Cuiaba": ("SBRD", "SBSI", "SBSO"),
    "America/Manaus": ("SBEG", "MAO", "SBUY"),
}


@cache
def _airports() -> list[airportsdata.Airport]:
    return list(airportsdata.load().values())


@cache
def known_places() -> dict[str, Place]:
    places = {
        code: Place(
            airport["tz"], airport["country"], airport["city"], airport["subd"], (airport["lat"], airport["lon"])
        )
        for airport in _airports()
        for code in (airport["iata"], airport["icao"])
        if code and airport["tz"]
    }
    for zone, codes in _CORRECTIONS.items():
        places |= {code: places.get(code, Place(zone, "BR"))._replace(timezone=zone, country="BR") for code in codes}
    return places


@cache
def twin_codes() -> dict[str, str]:
    """Maps each airport's IATA code to its ICAO code, and the reverse."""
    pairs = [(each["iata"], each["icao"]) for each in _airports() if each["iata"] and each["icao"]]
    return {icao: iata for iata, icao in pairs} | dict(pairs)


def with_its_city(code: str) -> str:
    """The code with its city, for display: Recife (REC)."""
    place = known_places().get(code)
    return f"{place.city} ({code})" if place and place.city else code


def zone_by_code(code: str) -> str | None:
    place = known_places().get(code)
    return place.timezone if place else None
