"""Which clock a rule reads at an airport."""

from collections.abc import Iterator

from crewsched.model.airport_codes import zone_by_code
from crewsched.model.horizon import Horizon
from crewsched.model.instance import Instance
from crewsched.model.rules import Rules

CODES_SHOWN = 10  # airport codes listed in one note


def zone_at(instance: Instance, rules: Rules, airport: str) -> Horizon:
    """The horizon in the airport's zone. A blank zone is looked up by code only under `local_clocks`."""
    zone = instance.airport(airport).timezone or (zone_by_code(airport) if rules.local_clocks else None)
    return instance.horizon.on_clock(zone) if zone else instance.horizon


def clock_at(instance: Instance, rules: Rules, airport: str) -> Horizon:
    return zone_at(instance, rules, airport) if rules.local_clocks else instance.horizon


def served_airports(instance: Instance) -> list[str]:
    codes = {code for flight in instance.flights for code in (flight.origin, flight.destination)}
    return sorted(codes | {code for member in instance.crew for code in (member.base, member.start_airport)})


def assumed_zones(instance: Instance, rules: Rules) -> Iterator[str]:
    """Notes for the user on the airports whose `timezone` is blank."""
    if not rules.local_clocks:
        return
    horizon = instance.horizon
    blank = [code for code in served_airports(instance) if not instance.airport(code).timezone]
    if found := [code for code in blank if zone_by_code(code)]:
        zones = {code: zone_at(instance, rules, code) for code in found}
        apart = [f"{code} {zone.timezone}" for code, zone in zones.items() if _differ(zone, horizon)]
        outcome = f"{_some(apart)}; any others keep" if apart else "all keep"
        yield f"Time zones looked up by airport code: {outcome} the time of {horizon.timezone}"
    if unknown := [code for code in blank if not zone_by_code(code)]:
        yield f"No time zone is known for {_some(unknown)}: took {horizon.timezone} (else set timezone in airports)"


def _differ(clock: Horizon, other: Horizon) -> bool:
    return any(clock.at(day) != other.at(day) for day in range(clock.days + 1))


def _some(words: list[str]) -> str:
    more = f" and {len(words) - CODES_SHOWN} more" if len(words) > CODES_SHOWN else ""
    return ", ".join(words[:CODES_SHOWN]) + more
