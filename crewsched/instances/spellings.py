"""The one spelling of each airport and fleet, which all of an instance's tables share."""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from crewsched.model.instance import OTHER_FLEETS, Instance
from crewsched.tables.names import AirportCodes, Codes
from crewsched.tables.rows import Table

Figure = TypeVar("Figure")


class Spellings(NamedTuple):
    airports: AirportCodes
    fleets: Codes

    def by_fleet(self, given: Mapping[str, Figure]) -> dict[str, Figure]:
        """A map of `instance.yaml`, with its fleets spelt as in the timetable."""
        return {key if key == OTHER_FLEETS else self.fleets[key]: each for key, each in given.items()}


def spellings_in(flights: Table, airports: Table) -> Spellings:
    """The spellings that the timetable uses. An airport with a row under each of its two codes counts as two."""
    used = [row.code(column) for row in flights.rows for column in ("origin", "destination")]
    listed = [row.code("airport") for row in airports.rows]
    codes = AirportCodes([*used, *listed], apart=listed)
    if pairs := sorted({f"{code} is {codes[code]}" for code in used if codes[code] != code}):
        flights.notes.append(f"{flights.source}: one airport has two codes: {', '.join(pairs[:10])}")
    as_one = AirportCodes(listed)
    if twice := sorted(f"{code} and {as_one[code]}" for code in set(listed) if as_one[code] != code):
        airports.notes.append(
            f"{airports.source}: {twice[0]} are one airport, but each has a row, so they count as two"
        )
    return Spellings(codes, Codes(row.code("fleet") for row in flights.rows))


def airport_codes_of(instance: Instance) -> AirportCodes:
    used = {code for flight in instance.flights for code in (flight.origin, flight.destination)}
    return AirportCodes([*used, *instance.airports], apart=instance.airports)
