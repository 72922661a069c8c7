"""Time zones by name."""

import re
from functools import cache
from zoneinfo import available_timezones

from crewsched.tables import cells
from crewsched.tables.vocabulary import slug, suggestion

BRAZILIAN_BY_OFFSET = {2: "America/Noronha", 3: "America/Sao_Paulo", 4: "America/Manaus", 5: "America/Rio_Branco"}
_BRASILIA = re.compile(r"brasil|brazil|^brt$|^brst$|^rio_de_janeiro$")


def as_timezone(value: object) -> str:
    name = cells.as_text(value)
    if zone := _zones().get(name.casefold().replace(" ", "_")):
        return zone
    raise ValueError(f"unknown time zone '{name}'{_hint(name)}")


@cache
def _zones() -> dict[str, str]:
    return {zone.casefold(): zone for zone in available_timezones()}


def _hint(name: str) -> str:
    """Suggest a zone by offset or city first: names spelt alike, such as GMT-3 and GMT-0, may lie hours apart."""
    offset = re.fullmatch(r"\(?(?:GMT|UTC)? ?([-+\u2212]) ?(\d\d?)(?::?00)?h?\)?.*", name, re.IGNORECASE)
    by_city = (zone for zone in sorted(_zones().values()) if slug(zone.rpartition("/")[2]) == slug(name))
    if offset:
        meant = BRAZILIAN_BY_OFFSET.get(int(offset[2])) if offset[1] != "+" else None
    else:
        meant = BRAZILIAN_BY_OFFSET[3] if _BRASILIA.search(slug(name)) else next(by_city, None)
    if meant:
        return f"; did you mean '{meant}'?"
    return "; name a place, as in America/Sao_Paulo" if offset else suggestion(name, _zones().values())
