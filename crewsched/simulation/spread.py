"""How delays pass from flight to flight, along aircraft and crews, and what they break."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from crewsched.checker.objectives.delay_risk import CONNECTION, DUTY, REST, margins_of
from crewsched.checker.roster.view import RosterView
from crewsched.model.instance import Flight, Instance
from crewsched.simulation.delays import Months, Table
from crewsched.timetables.rotations import with_estimated_tails

NONE = -1
FIGURES = ("connections", "duties", "rests", "margins", "flights_held", "crew_minutes")
Waits = Mapping[int, tuple[Table, Table]]  # by flight: the flights that it waits for, and each one's minutes to spare


class Margins(NamedTuple):
    """Those of one kind. Members who share one have one entry."""

    inbound: Table  # the flight whose late landing uses it up
    minutes: Table
    members: Table
    earlier: Table  # for a duty: the flight before the rest before it, or NONE
    spare_rest: Table  # and that rest's margin; a delay beyond it puts off the report


class Rotations:
    """The timetable's aircraft. Flights are numbered by departure, so each waits only for earlier ones."""

    def __init__(self, instance: Instance, turn: int) -> None:
        flights = instance.flights
        self.numbers = {flight.id: number for number, flight in enumerate(flights)}
        self.is_ours = np.array([not flight.deadhead_only for flight in flights])
        self.days = np.array([instance.horizon.booking_day(flight.departure) for flight in flights])
        self.horizon_days = instance.horizon.days
        self.previous = np.full(len(flights), NONE)
        self.spare = np.zeros(len(flights))
        last: dict[str, Flight] = {}
        for flight in with_estimated_tails(flights, lambda flight: flight.fleet):
            inbound = last.get(flight.aircraft)
            if inbound and inbound.destination == flight.origin:
                self.previous[self.numbers[flight.id]] = self.numbers[inbound.id]
                self.spare[self.numbers[flight.id]] = max(0, flight.departure - inbound.arrival - turn)
            if flight.aircraft:
                last[flight.aircraft] = flight

    def flown(self, months: Months, waits: Waits) -> tuple[Table, Table]:
        """By flight and month: the delay at departure, and what it would be if its own crew were ready."""
        spare = self.spare
        if months.are_real:  # the tails may be wrong, so an aircraft passes on only what these crews have added
            spare = np.maximum(spare, ((months.own + months.en_route)[self.previous] - months.own)[:, 0])
        unheld = months.own.copy()
        leaving = np.empty_like(unheld)
        landing = np.zeros_like(unheld)
        for flight, previous in enumerate(self.previous.tolist()):
            if previous != NONE:
                np.maximum(unheld[flight], landing[previous] - spare[flight], out=unheld[flight])
            leaving[flight] = unheld[flight]
            if flight in waits:
                inbound, minutes = waits[flight]
                np.maximum(leaving[flight], (landing[inbound] - minutes).max(axis=0), out=leaving[flight])
            np.add(leaving[flight], months.en_route[flight], out=landing[flight])
        return leaving, unheld


class Crews:
    """A roster's margins, and the flights that wait for members whose margin is used up."""

    def __init__(self, view: RosterView, rotations: Rotations) -> None:
        self.rotations = rotations
        counts = {kind: Counter[tuple[float, ...]]() for kind in (CONNECTION, DUTY, REST)}
        least = defaultdict[int, dict[int, float]](dict)
        for kind, inbound, onward, minutes, rest in self._links(view):
            counts[kind][inbound, minutes, *rest] += 1
            if onward != NONE and rotations.is_ours[onward]:  # another airline waits for nobody
                least[onward][inbound] = min(minutes, least[onward].get(inbound, minutes))
        self.waits = {flight: (np.array([*own]), np.array([*own.values()])[:, None]) for flight, own in least.items()}
        self.margins = [_as_margins(own) for own in counts.values()]

    def _links(self, view: RosterView) -> Iterator[tuple[str, int, int, float, tuple[int, float]]]:
        numbers = self.rotations.numbers
        for timeline in view.timelines:
            rest = NONE, 0.0
            for kind, minutes, inbound, onward, _ in margins_of(timeline):
                if inbound.id not in numbers:  # the history's
                    continue
                waiting = numbers[onward.id] if onward else NONE
                yield kind, numbers[inbound.id], waiting, minutes, rest if kind == DUTY else (NONE, 0.0)
                if kind != CONNECTION:
                    rest = (numbers[inbound.id], minutes) if kind == REST and onward else (NONE, 0.0)

    def outcomes(self, months: Months, without_crews: Table) -> Table:
        """By figure, day and month. `without_crews` has the delays at departure if no flight waited for its crew."""
        rotations = self.rotations
        leaving, unheld = rotations.flown(months, self.waits)
        landing = leaving + months.en_route
        outcomes = np.zeros((len(FIGURES), rotations.horizon_days, leaving.shape[1]))
        for by_day, margins in zip(outcomes, self.margins):
            put_off = np.maximum(0, landing[margins.earlier] - margins.spare_rest) * (margins.earlier != NONE)[:, None]
            is_broken = landing[margins.inbound] - put_off > margins.minutes
            by_day += self._by_day(margins.inbound, is_broken * margins.members)
        every = np.arange(len(leaving))
        outcomes[FIGURES.index("margins")] = outcomes.sum(axis=0)
        outcomes[FIGURES.index("flights_held")] = self._by_day(every, leaving > np.maximum(unheld, 0))
        outcomes[FIGURES.index("crew_minutes")] = self._by_day(
            every, np.maximum(leaving, 0) - np.maximum(without_crews, 0)
        )
        return outcomes

    def _by_day(self, flights: Table, amounts: Table) -> Table:
        return (self.rotations.days[flights] == np.arange(self.rotations.horizon_days)[:, None]).astype(float) @ amounts


def _as_margins(counts: Counter[tuple[float, ...]]) -> Margins:
    inbound, minutes, earlier, spare_rest = np.reshape([*counts], (-1, 4)).T
    members = np.array([*counts.values()])
    return Margins(inbound.astype(int), minutes[:, None], members[:, None], earlier.astype(int), spare_rest[:, None])
