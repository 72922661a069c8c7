"""What every format is read into: services that may repeat weekly, and remarks on the rows."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

DROPPED = "dropped"
DOUBTED = "doubted"
BRASILIA = "America/Sao_Paulo"


class Remark(NamedTuple):
    row: int
    verdict: str
    cause: str
    detail: str = ""


@dataclass(frozen=True)
class Service:
    """A leg on some days of a period. Its clock times count from the midnight of each of those days."""

    row: int
    airline: str
    number: str
    origin: str
    destination: str
    equipment: str
    carries_passengers: bool
    first: date
    last: date
    departure: timedelta
    departure_zone: tzinfo
    arrival: timedelta
    arrival_zone: tzinfo
    states_arrival_day: bool = True  # otherwise it lands at the first such time after it leaves
    weekdays: frozenset[int] = frozenset(range(1, 8))
    every_weeks: int = 1
    passenger_seats: int | None = None
    has_own_pilots: bool = True  # these two are false where another airline's crew fly it
    has_own_cabin_crew: bool = True
    onward: str = ""  # the airline and number that its aircraft flies next
    delays: tuple[timedelta, timedelta] | None = None  # of its departure and its arrival, in a record of what was flown

    def days(self, first: date, last: date) -> Iterator[date]:
        first = max(first, self.first)
        last = min(last, self.last)
        for day in (first + timedelta(number) for number in range((last - first).days + 1)):
            if day.isoweekday() in self.weekdays and (day - self.first).days // 7 % self.every_weeks == 0:
                yield day

    def times_on(self, day: date) -> tuple[datetime, datetime, bool]:
        """Departure and arrival in UTC, and whether a change of the clock leaves them in doubt."""
        midnight = datetime.combine(day, time())
        departures = _readings(midnight + self.departure, self.departure_zone)
        arrivals = _readings(midnight + self.arrival, self.arrival_zone)
        departure = departures[0]
        arrival = next((reading for reading in arrivals if reading > departure), arrivals[0])
        if not self.states_arrival_day:
            arrival = departure + (arrival - departure) % timedelta(days=1)
        return departure, arrival, len(departures) + len(arrivals) > 2


@dataclass
class Schedule:
    format: str
    services: list[Service] = field(default_factory=list)
    remarks: list[tuple[str, Remark]] = field(default_factory=list)  # each with its airline, or "" if that is unknown
    notes: list[str] = field(default_factory=list)


def _readings(local: datetime, zone: tzinfo) -> list[datetime]:
    return list(dict.fromkeys(local.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1)))
