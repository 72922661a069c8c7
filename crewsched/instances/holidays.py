"""Each base's holidays: those that `instance.yaml` lists, or else those of its nation and its state."""

from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date

from crewsched.model.airport_codes import Place, known_places
from crewsched.model.errors import InputError
from crewsched.model.horizon import Horizon
from crewsched.model.instance import Instance
from crewsched.tables.names import Codes
from crewsched.tables.vocabulary import slug, suggestion

OTHER_BASES = "default"
SOUTH_OF_MATO_GROSSO = -17.2  # degrees of latitude


def with_holidays(instance: Instance, listed: Mapping[str, frozenset[date]], notes: list[str]) -> Instance:
    """`listed` is by base, with OTHER_BASES for the rest. Holidays that had to be looked up are told in `notes`."""
    bases = sorted({member.base for member in instance.crew}) or [OTHER_BASES]
    by_base = {base: listed.get(base, listed.get(OTHER_BASES)) for base in bases}
    unlisted = [base for base, days in by_base.items() if days is None]
    dates = {base: days for base, days in by_base.items() if days is not None}
    dates |= _public_holidays(unlisted, instance.horizon, notes) if unlisted else {}
    common = frozenset.intersection(*dates.values())
    further = {base: days - common for base, days in dates.items() if days - common}
    return replace(instance, holidays=common, base_holidays=further)


def by_known_base(listed: Mapping[str, frozenset[date]], airports: Codes, place: object) -> dict[str, frozenset[date]]:
    """The listed holidays, with each base spelt as the timetable spells it. An unknown base is refused."""
    by_base: dict[str, frozenset[date]] = {}
    for code, days in listed.items():
        if code != OTHER_BASES and code not in airports:
            hint = suggestion(code, airports.by_key.values())
            raise InputError(f"{place}: holidays: unknown base '{code}': no flight uses it{hint}")
        base = code if code == OTHER_BASES else airports[code]
        by_base[base] = by_base.get(base, frozenset()) | days
    return by_base


def _public_holidays(bases: Iterable[str], horizon: Horizon, notes: list[str]) -> dict[str, frozenset[date]]:
    """Each base's public holidays for whole years, since work begun on the last day may end in the next year."""
    years = {horizon.first.year, horizon.date(horizon.days + 1).year}
    places = known_places()
    countries = Counter(place.country for place in places.values() if place.timezone == horizon.timezone)
    dates = {}
    taken = []
    for base in bases:
        place = places.get(base)
        # The instance's time zone decides the country, since an invented code may be that of a real airport abroad.
        country = countries.most_common(1)[0][0] if countries else place.country if place else ""
        state = _state_of(place) if place and place.country == country else ""
        region, dates[base] = _looked_up(country, state, years)
        days = sorted(day for day in dates[base] if horizon.first <= day <= horizon.last)
        taken.append(f"{base} ({region or 'no country known'}) {', '.join(map(str, days)) or 'none'}")
    notes.append(f"Public holidays taken, since instance.yaml lists none for: {'; '.join(taken)}")
    return dates


def _looked_up(country: str, state: str, years: Iterable[int]) -> tuple[str, frozenset[date]]:
    """The region that the library knows, such as BR-SP, and its holidays."""
    import holidays  # slow to import, and not needed where the dates are listed

    with suppress(NotImplementedError):  # an unknown country
        codes = {slug(name): code for name, code in holidays.country_holidays(country).subdivisions_aliases.items()}
        code = codes.get(slug(state))
        return f"{country}-{code}" if code else country, frozenset(holidays.country_holidays(country, code, years))
    return "", frozenset()


def _state_of(place: Place) -> str:
    """airportsdata gives Brasília's state in English, and puts nearly all of Mato Grosso in Mato Grosso do Sul."""
    if place.state == "Mato Grosso do Sul" and place.position and place.position[0] > SOUTH_OF_MATO_GROSSO:
        return "Mato Grosso"
    return "Distrito Federal" if place.state == "Federal-District" else place.state
