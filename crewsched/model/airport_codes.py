"""What an airport's IATA or ICAO code tells of it, from the airportsdata package."""

from functools import cache
from typing import NamedTuple

import airportsdata


class Place(NamedTuple):
    timezone: str
    country: str
    city: str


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
def known_places() -> dict[str, Place]:
    places = {
        code: Place(airport["tz"], airport["country"], airport["city"])
        for airport in airportsdata.load().values()
        for code in (airport["iata"], airport["icao"])
        if code and airport["tz"]
    }
    for zone, codes in _CORRECTIONS.items():
        places |= {code: Place(zone, "BR", places[code].city if code in places else "") for code in codes}
    return places


def with_its_city(code: str) -> str:
    """As people read it: Recife (REC)."""
    place = known_places().get(code)
    return f"{place.city} ({code})" if place and place.city else code


def zone_by_code(code: str) -> str | None:
    place = known_places().get(code)
    return place.timezone if place else None
