"""The least rest after one work, before what its trip and a transfer add at home."""

import math
from collections.abc import Iterable

from crewsched.checker.roster.works import Work, night_minutes
from crewsched.model.clocks import standard_time_at, zones_in
from crewsched.model.crew_types import SIMPLE
from crewsched.model.instance import Instance
from crewsched.model.rules import (
    FAR_ZONES,
    LONG_WORK,
    NIGHT_MINUTES_PER_EXTRA,
    REST_PER_LONG_MINUTE,
    UNACCLIMATISED_REST,
    Rules,
)


def rest_after(instance: Instance, rules: Rules, base: str, work: Work, is_acclimatised: bool = True) -> int:
    """`is_acclimatised` is the member's state at the release."""
    length = work.length
    if not rules.adaptation:
        if work.crew_type != SIMPLE and rules.added_crew_nights:
            length += math.ceil(night_minutes(instance, rules, base, work, work.length_from) / NIGHT_MINUTES_PER_EXTRA)
        return rules.rest_after(length)
    rest = rules.rest_after(min(length, LONG_WORK)) + REST_PER_LONG_MINUTE * max(0, length - LONG_WORK)
    zones = zones_spanned(instance, rules, work.airports)
    if is_acclimatised:
        return rest + (rules.time_zone_rest or 0) * max(0, zones - FAR_ZONES + 1)
    return rest + UNACCLIMATISED_REST + (rules.time_zone_rest or 0) * zones


def rest_for_the_trip(instance: Instance, rules: Rules, airports: Iterable[str]) -> int:
    """What a trip through these airports adds to the rest at home. With `adaptation`, each duty's rest has it."""
    if rules.adaptation or not rules.time_zone_rest:
        return 0
    zones = zones_spanned(instance, rules, airports)
    return zones * rules.time_zone_rest if zones >= FAR_ZONES else 0


def zones_spanned(instance: Instance, rules: Rules, airports: Iterable[str]) -> int:
    times = [standard_time_at(instance, rules, code) for code in airports]
    return zones_in(max(times) - min(times)) if times else 0
