"""A run's actors. One that dies, alone or with its node, is replaced by another that takes over its last state."""

import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any

from crewsched.islands.actors import SHOWN_ID, cause_of, new_actor
from crewsched.islands.cluster import POLL_SECONDS
from crewsched.islands.deltas import Channel
from crewsched.islands.island import Answer, Reply
from crewsched.islands.new_nodes import Tell, Warming
from crewsched.islands.reservations import Nodes, Reservation
from crewsched.islands.runtime import without_waiting_long
from crewsched.model.settings import Settings
from crewsched.model.timer import Timer
from crewsched.search.algorithms import Setup, code_id, own_packages
from crewsched.search.interface import IslandSpec
from crewsched.search.states import State

MOST_LOSSES = 4  # times that one island may die with no work done in between, before the run gives up
SECONDS_BETWEEN_SURVEYS = 1
SECONDS_BETWEEN_ROLL_CALLS = 3


class IslandFailedError(Exception):
    """An island dies wherever it is started, or has nowhere to start."""


class ActorPool:
    """`states` is the caller's list, which it keeps up to date."""

    def __init__(
        self,
        reservation: Reservation,
        setup: Setup,
        settings: Settings,
        specs: Sequence[IslandSpec],
        states: Sequence[State | None],
        tell: Tell,
    ) -> None:
        import ray

        self.reservation = reservation
        self.settings = settings
        self.specs = specs
        self.states = states
        self.tell = tell
        for package in own_packages(setup):  # the user's own packages are sent to the nodes too
            ray.cloudpickle.register_pickle_by_value(sys.modules[package])
        self.shipped = ray.put(setup)  # each node fetches it once
        self.actors: dict[int, Any] = {}
        self.channels: dict[int, Channel] = {}
        self.calls: dict[Any, int] = {}
        self.nodes: dict[int, str] = {}
        self.unplaced = set(range(len(specs)))
        self.guests = set[int]()  # islands that run on another node than that of their reserved CPU
        self.losses = Counter[int]()
        self.stranded: Timer | None = None  # runs while no node is left
        self.warming = Warming(settings.algorithm.name, tell)
        self.known = Nodes({}, [])
        self.suspects = set[str]()  # nodes that have lost an island, and have not answered since
        self.last_survey = Timer(0)
        self.last_roll_call = Timer(SECONDS_BETWEEN_ROLL_CALLS)

    @property
    def cpus_for_help(self) -> int:
        """How many islands can help the driver at once."""
        return max(1, min(len(self.specs), len(self.reservation.cpus)))

    def node_of(self, number: int) -> str:
        return self.nodes.get(number, "")[:SHOWN_ID]

    def shared(self, data: bytes) -> object:
        """What to `send` in place of data that all islands get, so that each node fetches it once."""
        import ray

        return ray.put(data)

    def send(self, number: int, method: str, *arguments: object) -> None:
        """Call a method of an island. One that is being replaced ignores the call, and will answer Ready."""
        if number not in self.unplaced and number not in self.calls.values():
            self.calls[self.actors[number].call.remote(method, *arguments)] = number

    def answers(self) -> Iterator[tuple[int, Reply]]:
        """The islands' answers that arrive within POLL_SECONDS. Lost islands are restarted along the way."""
        import ray
        from ray.exceptions import RayError

        if self.unplaced and self.last_survey.is_up:
            self._survey()
            self._place()
        elif self.last_roll_call.is_up:
            self._call_the_roll()
        if not self.calls:
            time.sleep(POLL_SECONDS)
        elif ray.wait(list(self.calls), timeout=POLL_SECONDS)[0]:
            for call in ray.wait(list(self.calls), num_returns=len(self.calls), timeout=0)[0]:
                number = self.calls.pop(call)
                try:
                    answer = self.channels[number].unpack(ray.get(call))
                except RayError as error:
                    self._lose(number, cause_of(error))
                    continue
                if isinstance(answer, Answer):
                    self.losses[number] = 0
                self.warming.warm.add(self.nodes[number])
                yield number, answer

    def send_home(self, number: int) -> None:
        """If this free island is a guest, move it to the node of its reserved CPU, once that node is ready."""
        if number not in self.guests or number in self.unplaced or number in self.calls.values():
            return
        if self.last_survey.is_up:
            self._survey()
        if self.warming.is_warm(self.known.home_of(number)):
            self.guests.remove(number)
            if self.known.home_of(number) != self.nodes[number]:
                self.tell("moved", number, f"Island {number} moves to a node that has a CPU for it.")
                self._dismiss(number)
                self._place()

    def room_for(self, islands: int) -> int:
        """Ask for a CPU for each of so many islands. Returns how many can run now: at least the present number."""
        count = len(self.specs)
        self.reservation.extend_to(islands)
        if len(self.reservation.cpus) <= count:
            return count
        self._survey()
        are_ready = [self.warming.is_warm(self.known.home_of(number)) for number in range(len(self.known.homes))]
        return count + len(list(takewhile(bool, are_ready[count:])))

    def close(self) -> None:
        import ray

        actors = [*self.actors.values(), *self.warming.actors.values()]
        self.actors.clear()
        self.warming.actors.clear()
        without_waiting_long(lambda: [ray.kill(actor) for actor in actors])

    def _survey(self) -> None:
        self.known = self.reservation.survey(self.suspects)
        for node in self.warming.unusable:
            self.known.alive.pop(node, None)
        self.suspects -= self.known.alive.keys()
        self.last_survey.restart(SECONDS_BETWEEN_SURVEYS)

    def _call_the_roll(self) -> None:
        silent = self.known.silent(self.nodes[number] for number in self.calls.values())
        for call, number in list(self.calls.items()):
            if self.nodes[number] in silent:
                del self.calls[call]
                self._lose(number, "its node does not answer")
        self.last_roll_call.restart(SECONDS_BETWEEN_ROLL_CALLS)

    def _place(self) -> None:
        nodes = self.known
        for number in sorted(self.unplaced, key=lambda number: (not nodes.home_of(number), number)):
            node = nodes.home_of(number) or nodes.least_loaded(self.nodes[other] for other in self.actors)
            if node is None:
                self._wait_for_a_node()
                return
            self.stranded = None
            if node != nodes.home_of(number):
                self.guests.add(number)
            self.unplaced.remove(number)
            self.nodes[number] = node
            self.actors[number] = new_actor(node)
            self.channels[number] = Channel()
            self.send(number, "build", code_id(), self.shipped, self.settings, self.specs[number], self.states[number])

    def _wait_for_a_node(self) -> None:
        seconds = self.settings.ray.wait_seconds
        if self.stranded is None:
            self.tell("waiting", None, "No node with a CPU is left: waiting for one to join the cluster.")
            self.stranded = Timer(seconds)
        if self.stranded.is_up:
            raise IslandFailedError(f"No node with a CPU joined the cluster within ray.wait_seconds={seconds:g}")

    def _lose(self, number: int, cause: str) -> None:
        self._dismiss(number)
        self.losses[number] += 1
        self.suspects.add(self.nodes[number])
        self.last_survey.restart(0)
        where = f"Island {number} was lost on node {self.node_of(number)}"
        if self.losses[number] == MOST_LOSSES:
            raise IslandFailedError(f"{where}, {MOST_LOSSES} times in a row: {cause}")
        self.tell("restarted", number, f"{where} ({cause}); it goes on from its last state.")

    def _dismiss(self, number: int) -> None:
        import ray

        ray.kill(self.actors.pop(number))
        self.unplaced.add(number)
