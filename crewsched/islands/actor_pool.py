"""A run's actors. One that dies, alone or with its node, is replaced by another that takes over its last state."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

from crewsched.islands.cluster import POLL_SECONDS, Nodes, Reservation
from crewsched.islands.deltas import Channel, IslandActor
from crewsched.islands.island import Answer, Ready
from crewsched.islands.runtime import without_waiting_long
from crewsched.model.settings import Settings
from crewsched.model.timer import Timer
from crewsched.results.run import EventKind
from crewsched.search.algorithms import Setup, code_id
from crewsched.search.interface import IslandSpec
from crewsched.search.states import State

MOST_LOSSES = 4  # of one island, with no work done in between
SECONDS_BETWEEN_SURVEYS = 1
SECONDS_BETWEEN_ROLL_CALLS = 3
SHOWN_ID = 8  # digits of a node's id

Tell = Callable[[EventKind, int | None, str], None]


class IslandFailedError(Exception):
    """An island dies wherever it is started."""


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
        self.shipped = ray.put(setup)  # each node fetches it once
        self.actors: dict[int, Any] = {}
        self.channels: dict[int, Channel] = {}
        self.calls: dict[Any, int] = {}
        self.nodes: dict[int, str] = {}
        self.unplaced = set(range(len(specs)))
        self.guests = set[int]()  # a guest is away from its reserved CPU
        self.losses = Counter[int]()
        self.is_stranded = False
        self.known = Nodes({}, [])
        self.suspects = set[str]()  # a suspect has lost an island and not answered since
        self.last_survey = Timer(0)
        self.last_roll_call = Timer(SECONDS_BETWEEN_ROLL_CALLS)

    def node_of(self, number: int) -> str:
        return self.nodes.get(number, "")[:SHOWN_ID]

    def send(self, number: int, method: str, *arguments: object) -> None:
        """An island that is being replaced ignores this, and will answer Ready."""
        if number not in self.unplaced and number not in self.calls.values():
            self.calls[self.actors[number].call.remote(method, *arguments)] = number

    def answers(self) -> Iterator[tuple[int, Ready | Answer]]:
        """Those that come in the next moment."""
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
                    self._lose(number, _cause(error))
                    continue
                if isinstance(answer, Answer):
                    self.losses[number] = 0
                yield number, answer

    def send_guests_home(self) -> None:
        """Between two epochs, to the nodes that have replaced lost ones."""
        if not self.guests or not self.last_survey.is_up:
            return
        self._survey()
        for number in [number for number in self.guests if self.known.home_of(number)]:
            self.guests.remove(number)
            if self.known.home_of(number) != self.nodes[number]:
                self.tell("moved", number, f"Island {number} moves to a node that has a CPU for it.")
                self._dismiss(number)
        self._place()

    def close(self) -> None:
        import ray

        without_waiting_long(lambda: [ray.kill(actor) for actor in self.actors.values()])

    def _survey(self) -> None:
        self.known = self.reservation.survey(self.suspects)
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
        from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

        nodes = self.known
        for number in sorted(self.unplaced):
            node = nodes.home_of(number) or nodes.least_loaded(self.nodes[other] for other in self.actors)
            if node is None:
                if not self.is_stranded:
                    self.tell("waiting", None, "No node with a CPU is left: waiting for one to join the cluster.")
                self.is_stranded = True
                return
            self.is_stranded = False
            if node != nodes.home_of(number):
                self.guests.add(number)
            self.unplaced.remove(number)
            there = NodeAffinitySchedulingStrategy(node, soft=False)
            self.nodes[number] = node
            self.actors[number] = _actor_class().options(scheduling_strategy=there).remote()
            self.channels[number] = Channel()
            self.send(number, "build", code_id(), self.shipped, self.settings, self.specs[number], self.states[number])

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


@cache
def _actor_class() -> Any:
    import ray

    return ray.remote(num_cpus=0)(IslandActor)  # the reservation holds the CPUs, which islands may outnumber


def _cause(error: Exception) -> str:
    from ray.exceptions import OutOfMemoryError, RayTaskError

    if "No module named" in str(error):
        return "crewsched, or something that it needs, is not installed there"
    if isinstance(error, RayTaskError):
        return f"{type(error.cause).__name__}: {error.cause}".removeprefix("InputError: ").partition("\n")[0]
    return "out of memory" if isinstance(error, OutOfMemoryError) else "its process or its node died"
