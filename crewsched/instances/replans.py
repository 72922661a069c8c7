"""The initial roster of a re-plan, and which of its seats were already known to be empty."""

from collections import Counter
from pathlib import Path

from crewsched.checker.roster.call_outs import with_whole_shifts
from crewsched.config.reading import Config
from crewsched.instances.manifests import read_manifest
from crewsched.instances.rosters import read_roster
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance
from crewsched.model.replan import Replan
from crewsched.model.roster import LEG_ACTIVITIES, Roster
from crewsched.tables.grids import Source
from crewsched.tables.layouts import Layout
from crewsched.tables.reading import read_table
from crewsched.tables.vocabulary import synonyms

Seats = Counter[tuple[str, str]]


def read_replan(config: Config, instance: Instance) -> Replan | None:
    path = config.path("initial")
    settings = config.settings()
    if path is None:
        if settings.freeze_before:
            raise InputError("freeze_before needs initial=ROSTER, the roster whose first days are to stay")
        return None
    if settings.algorithm.name == "thesis":
        raise InputError("initial= needs the default algorithm: the thesis's builds its own population")
    initial = with_whole_shifts(instance, config.rules(instance), read_roster(Source(path), instance, is_older=True))
    frozen_until = config.frozen_until(instance)
    for row in initial:
        if row.activity in LEG_ACTIVITIES and row.start < frozen_until and row.flight_id not in instance.flight_by_id:
            raise InputError(f"{path}: {row.crew}'s flight {row.flight_id} is frozen, but is not in the timetable")
    unfilled = _seats(instance) - _filled(initial, instance)
    frozen = Counter({key: n for key, n in unfilled.items() if instance.flight_by_id[key[0]].departure < frozen_until})
    known = Seats() if settings.fill_empty else _listed_beside(path)
    return Replan(initial, frozen_until, dict(frozen | (known & unfilled)))


def _seats(instance: Instance) -> Seats:
    return Counter({(flight.id, rank): count for flight in instance.flights for rank, count in flight.seats.items()})


def _filled(roster: Roster, instance: Instance) -> Seats:
    ranks = {member.id: member.rank for member in instance.crew}
    return Counter((r.flight_id, r.seat or ranks.get(r.crew, "captain")) for r in roster if r.activity == "flight")


def _listed_beside(path: Path) -> Seats:
    """The empty seats listed by the run or export that the roster comes from, if it is still in that folder."""
    listed = (path.parent.parent if path.parent.name == "alternatives" else path.parent) / "uncovered.csv"
    if not listed.is_file():
        return Counter(read_manifest(path.parent).empty_seats)
    table = read_table(Source(listed), Layout("uncovered", synonyms(flight_id="", seat=""), ("flight_id", "seat")))
    return Counter((row.text("flight_id"), row.text("seat")) for row in table)
