"""Which clock a rule reads at an airport."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

from crewsched.model.airport_codes import zone_by_code
from crewsched.model.horizon import HOUR, Horizon
from crewsched.model.instance import Instance
from crewsched.model.rules import FAR_ZONES, Rules

CODES_SHOWN = 10  # airport codes listed in one note


def zone_at(instance: Instance, rules: Rules, airport: str) -> Horizon:
    """The horizon in the airport's zone. A blank zone is looked up by code only under `local_clocks`."""
    zone = instance.airport(airport).timezone or (zone_by_code(airport) if rules.local_clocks else None)
    return instance.horizon.on_clock(zone) if zone else instance.horizon


def clock_at(instance: Instance, rules: Rules, airport: str) -> Horizon:
    return zone_at(instance, rules, airport) if rules.local_clocks else instance.horizon


def standard_time_at(instance: Instance, rules: Rules, airport: str) -> int:
    """Minutes from UTC without daylight saving. Time zones are counted by this, and clocks are not."""
    return _standard_time(zone_at(instance, rules, airport).timezone, instance.horizon.first.year)


@cache
def _standard_time(timezone: str, year: int) -> int:
    """The lower of winter's and summer's. Ireland's law calls its summer time standard, so `dst()` will not do."""
    offsets = (ZoneInfo(timezone).utcoffset(datetime(year, month, 1)) or timedelta() for month in (1, 7))
    return min(offsets) // timedelta(minutes=1)


def zones_in(minutes: int) -> int:
    """A difference of standard times as time zones, with its sign. A part of an hour counts as one."""
    return int(math.copysign(math.ceil(abs(minutes) / HOUR), minutes))


def served_airports(instance: Instance) -> list[str]:
    codes = {code for flight in instance.flights for code in (flight.origin, flight.destination)}
    return sorted(codes | {code for member in instance.crew for code in (member.base, member.start_airport)})


def known_airports(instance: Instance) -> list[str]:
    """Those that are served, and then any others of the history."""
    past = (leg.flight for member in instance.crew for leg in member.past_legs)
    codes = {code for flight in past for code in (flight.origin, flight.destination)}
    return list(dict.fromkeys([*served_airports(instance), *sorted(codes)]))


def unsettling_airports(instance: Instance, rules: Rules) -> list[str]:
    """The airports whose clock a member's body could keep elsewhere: those that are FAR_ZONES from some other."""
    times = {code: standard_time_at(instance, rules, code) for code in known_airports(instance) if rules.adaptation}
    ends = {min(times.values()), max(times.values())} if times else ()
    return [code for code, time in times.items() if any(abs(zones_in(end - time)) >= FAR_ZONES for end in ends)]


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
