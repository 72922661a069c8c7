"""The per diems abroad, by the regions of the SNA/SNEA agreement 2024/25, clause 2.3.1."""

from collections import Counter
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from crewsched.model.airport_codes import Place, known_places
from crewsched.model.config_model import ConfigModel
from crewsched.model.instance import Instance

NORTH_AMERICA = ("US", "CA", "MX")
EUROPEAN_ZONES = ("Europe/", "Atlantic/Azores", "Atlantic/Canary", "Atlantic/Madeira", "Atlantic/Reykjavik")
DEARER_MEAL = 23  # dollars in North America, pounds in the United Kingdom, and euros in the rest of Europe
OTHER_MEAL = 21  # dollars
Rate = Annotated[float, Field(gt=0, le=1000)]


class ExchangeRates(ConfigModel):
    """Reais for one unit."""

    usd: Rate
    eur: Rate
    gbp: Rate


def with_per_diems(instance: Instance, rates: ExchangeRates) -> tuple[Instance, list[str]]:
    """The instance with a `meal` for each airport abroad, and what to tell the user."""
    meals = {code: round(_meal_at(known_places()[code], rates), 2) for code in abroad(instance)}
    airports = {code: replace(each, meal=meals.get(code)) for code, each in instance.airports.items()}
    note = (
        f"Per diems abroad are the agreement's, at R$ {rates.usd:.2f} to the dollar, {rates.eur:.2f} to the euro and "
        f"{rates.gbp:.2f} to the pound (else set exchange.usd, exchange.eur and exchange.gbp)"
    )
    return replace(instance, airports=airports), [note] * bool(meals)


def abroad(instance: Instance) -> set[str]:
    """The airports outside the country of the busiest airport."""
    traffic = Counter(flight.origin for flight in instance.flights if flight.seats)
    countries = {code: known_places()[code].country for code in instance.airports if code in known_places()}
    own = countries.get(traffic.most_common(1)[0][0])
    return {code for code, country in countries.items() if own and country != own}


def _meal_at(place: Place, rates: ExchangeRates) -> float:
    if place.country == "GB":
        return DEARER_MEAL * rates.gbp
    if place.timezone.startswith(EUROPEAN_ZONES):
        return DEARER_MEAL * rates.eur
    return (DEARER_MEAL if place.country in NORTH_AMERICA else OTHER_MEAL) * rates.usd
