"""The delays that flights have of themselves: drawn from a model, or as they really were."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from crewsched.instances.spellings import airport_codes_of
from crewsched.model.config_model import ConfigModel
from crewsched.model.errors import InputError
from crewsched.model.horizon import DAY
from crewsched.model.instance import Instance
from crewsched.model.risks import Chance, MeanMinutes
from crewsched.tables.grouping import grouped
from crewsched.timetables.formats import read_schedule
from crewsched.timetables.schedule import Service

MONTHS_AT_ONCE = 200
LEAST_MATCHED = 0.5  # of the flights that need crew; with fewer, the file is of another month or airline

Table = NDArray[Any]


class Scatter(ConfigModel):
    """A normal distribution of minutes."""

    mean: Annotated[float, Field(ge=-DAY, le=DAY)]
    deviation: Annotated[float, Field(ge=0, le=DAY)]


class OwnDelay(Scatter):
    """On top of its scatter, a departure may have a short delay or a long one. Both are exponential."""

    short_chance: Chance
    short_minutes: MeanMinutes
    long_chance: Chance
    long_minutes: MeanMinutes

    @model_validator(mode="after")
    def _are_chances(self) -> Self:
        if self.short_chance + self.long_chance > 1:
            raise ValueError("short_chance and long_chance add up to more than 1")
        return self


class Months(NamedTuple):
    """Minutes, by flight and month."""

    own: Table  # by which a flight would leave late if its aircraft and crew were ready
    en_route: Table  # that it adds before it lands
    are_real: bool = False  # so `own` already holds the waits for aircraft


def drawn(flights: int, months: int, seed: int, own: OwnDelay, en_route: Scatter) -> Iterator[Months]:
    """In batches, which bound the memory."""
    rng = np.random.default_rng(seed)
    for done in range(0, months, MONTHS_AT_ONCE):
        shape = flights, min(MONTHS_AT_ONCE, months - done)
        luck = rng.random(shape)
        means = np.select([luck < own.short_chance, luck >= 1 - own.long_chance], [own.short_minutes, own.long_minutes])
        leaving = rng.normal(own.mean, own.deviation, shape) + rng.exponential(means)
        yield Months(leaving, rng.normal(en_route.mean, en_route.deviation, shape))


def recorded(path: Path, instance: Instance) -> tuple[Months, int]:
    """The month in ANAC's record of flights, and how many of the flights that need crew have no real times there."""
    flown = [each for each in read_schedule(path, None).services if _is_credible(each)]
    if not flown:
        raise InputError(
            f"{path}: no flight has real times. actual= takes ANAC's VRA, with Partida Real and Chegada Real"
        )
    codes = airport_codes_of(instance)
    minute = instance.horizon.minute
    planned = grouped(flown, lambda s: (codes[s.origin], codes[s.destination], minute(s.times_on(s.first)[0])))
    found = [_numbered(planned.get((f.origin, f.destination, f.departure), ()), f.number) for f in instance.flights]
    ours = [delays is not None for flight, delays in zip(instance.flights, found) if flight.seats]
    if sum(ours) < LEAST_MATCHED * len(ours):
        raise InputError(
            f"{path}: it has real times for only {sum(ours):,} of the {len(ours):,} flights of {instance.name}. "
            "A flight is found by its number, its airports and its scheduled departure"
        )
    leaving, landing = np.array([each or (0.0, 0.0) for each in found]).T[:, :, None]
    return Months(leaving, landing - leaving, are_real=True), len(ours) - sum(ours)


def _is_credible(service: Service) -> bool:
    """A real time that is a day off, or a landing before the take-off, is a slip in the record."""
    if service.delays is None:
        return False
    leaving, landing = service.delays
    return max(abs(leaving), abs(landing)) < timedelta(1) and service.arrival + landing > service.departure + leaving


def _numbered(services: Sequence[Service], number: str) -> tuple[float, ...] | None:
    """The delays of the service with this number. An instance may put any airline's code before it."""
    for service in services:
        if service.delays and number.endswith(service.number.lstrip("0")):
            return tuple(each / timedelta(minutes=1) for each in service.delays)
    return None
