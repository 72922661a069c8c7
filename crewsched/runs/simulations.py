"""Take one or more rosters through the same months of delays."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BeforeValidator, Field

from crewsched.checker.objectives.measures import delay_risk
from crewsched.checker.roster.view import RosterView
from crewsched.config.reading import Config
from crewsched.instances.rosters import read_roster
from crewsched.model.config_model import ConfigModel, DutyMinutes
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance
from crewsched.model.settings import History
from crewsched.results.observer import Observer
from crewsched.runs.pages import alternative_named
from crewsched.runs.subjects import Subject
from crewsched.simulation import delays
from crewsched.simulation.estimates import Estimate, estimate, samples_of
from crewsched.simulation.spread import FIGURES, Crews, Rotations
from crewsched.tables.grids import Source
from crewsched.tables.writing import staged, write_csv

ALL = "all"
MOST_MONTHS = 10_000


class Simulation(ConfigModel):
    alternative: Annotated[str, BeforeValidator(str)]
    history: History
    months: Annotated[int, Field(ge=2, le=MOST_MONTHS, strict=True)]
    seed: Annotated[int, Field(ge=0, lt=2**63, strict=True)]
    turn: DutyMinutes
    own_delay: delays.OwnDelay
    en_route: delays.Scatter


class Outcome(NamedTuple):
    """One roster's, by the names in FIGURES."""

    name: str
    delay_risk: float
    estimates: dict[str, Estimate]
    differences: dict[str, Estimate]  # from the first roster's, month by month


def simulate(subject: Subject, config: Config, settings: Simulation, observer: Observer) -> list[Outcome]:
    instance = subject.instance
    rotations = Rotations(instance, settings.turn)
    if not all(flight.aircraft and not flight.has_estimated_aircraft for flight in instance.flights if flight.seats):
        observer.note("Some flights have no known tail, so delays spread along estimated rotations.")
    months = _months(instance, config.path("actual"), settings, observer)
    rosters = [
        (name, delay_risk(view), Crews(view, rotations))
        for name, view in _views(subject, settings.alternative, config.path("against"))
    ]
    batches = []
    for batch in months:
        without_crews = rotations.flown(batch, {})[0]
        batches.append([crews.outcomes(batch, without_crews) for *_, crews in rosters])
    samples = [samples_of(each) for each in np.concatenate(batches, axis=-1)]
    return [
        Outcome(name, risk, dict(zip(FIGURES, map(estimate, own))), dict(zip(FIGURES, map(estimate, own - samples[0]))))
        for (name, risk, _), own in zip(rosters, samples)
    ]


def _months(
    instance: Instance, actual: Path | None, settings: Simulation, observer: Observer
) -> Iterator[delays.Months]:
    if actual is None:
        return delays.drawn(
            len(instance.flights), settings.months, settings.seed, settings.own_delay, settings.en_route
        )
    month, unknown = delays.recorded(actual, instance)
    if unknown:
        observer.note(
            f"Flights that were cancelled or have no real times in {actual}, and are taken as on time: {unknown:,}."
        )
    return iter([month])


def _views(subject: Subject, alternative: str, against: Path | None) -> Iterator[tuple[str, RosterView]]:
    """The roster file, or else the run's alternatives; and then the one to compare them against."""
    run = subject.run
    shared: dict[Hashable, Any] = {}
    if subject.view and subject.path:
        yield subject.path.name, replace(subject.view, shared=shared)
    elif run:
        for name in run.labels if alternative == ALL else [alternative_named(run, alternative)[0]]:
            yield name, replace(run.config.view(run.instance, run.roster(name)), shared=shared)
    if against:
        path = against / "roster.csv" if against.is_dir() else against
        if not path.is_file():
            raise InputError(f"against={against}: no such run or roster")
        view = subject.config.view(subject.instance, read_roster(Source(path), subject.instance))
        yield str(against), replace(view, shared=shared)


def write_outcomes(out: Path, outcomes: list[Outcome]) -> Path:
    path = out if out.suffix.lower() == ".csv" else out / "simulation.csv"
    header = "roster", "delay_risk", "figure", "mean", "error", "difference", "difference_error"
    rows = (
        (
            each.name,
            round(each.delay_risk, 3),
            name,
            *(round(x, 3) for x in (*each.estimates[name], *each.differences[name])),
        )
        for each in outcomes
        for name in FIGURES
    )
    with staged(path.parent) as folder:
        write_csv(folder / path.name, header, rows)
    return path
