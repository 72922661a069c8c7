"""Times as crew read them: on the instance's clock and, in brackets, on the airport's where that differs."""

from dataclasses import dataclass

from crewsched.model.clocks import zone_at
from crewsched.model.horizon import HOUR, Horizon, remembered
from crewsched.model.instance import Flight, Instance
from crewsched.model.rules import Rules


def clock(horizon: Horizon, minute: int) -> str:
    return "{:02}:{:02}".format(*divmod(horizon.clock(minute), HOUR))


@dataclass(frozen=True)
class LocalTimes:
    instance: Instance
    rules: Rules

    @remembered
    def at(self, airport: str, minute: int) -> str:
        """Such as `04:55 (08:55 LIS)`."""
        return clock(self.instance.horizon, minute) + self.in_brackets((airport, minute))

    @remembered
    def between(self, origin: str, start: int, destination: str, end: int) -> str:
        """Such as `21:30-07:20 (11:20 LIS)`."""
        horizon = self.instance.horizon
        return f"{clock(horizon, start)}-{clock(horizon, end)}{self.in_brackets((origin, start), (destination, end))}"

    def of_flight(self, flight: Flight) -> str:
        times = self.between(flight.origin, flight.departure, flight.destination, flight.arrival)
        return f"{flight.number} {flight.origin}-{flight.destination} {times}"

    @remembered
    def in_brackets(self, *moments: tuple[str, int]) -> str:
        """The local times that differ from the instance's, each with its date if that differs too; or nothing."""
        horizon = self.instance.horizon
        texts = []
        for airport, minute in moments:
            local = zone_at(self.instance, self.rules, airport)
            if local.clock(minute) != horizon.clock(minute):
                date = f"{local.moment(minute):%d/%m} " if local.day(minute) != horizon.day(minute) else ""
                texts.append(f"{date}{clock(local, minute)} {airport}")
        return f" ({', '.join(texts)})" if texts else ""
