"""Nodes that join a run compile the kernels while it goes on, and get islands only then."""

from collections.abc import Callable
from typing import Any

from crewsched.islands.actors import SHOWN_ID, cause_of, new_actor
from crewsched.results.run import EventKind
from crewsched.search.algorithms import code_id

Tell = Callable[[EventKind, int | None, str], None]


class Warming:
    def __init__(self, algorithm: str, tell: Tell) -> None:
        self.algorithm = algorithm
        self.tell = tell
        self.warm = set[str]()
        self.unusable = set[str]()
        self.actors: dict[str, Any] = {}
        self.calls: dict[str, Any] = {}

    def is_warm(self, node: str | None) -> bool:
        """Has this node compiled the kernels? The first call for a node starts it compiling."""
        import ray
        from ray.exceptions import RayError

        if node is None or node in self.warm | self.unusable:
            return node in self.warm
        if node not in self.actors:
            self.actors[node] = new_actor(node)
            self.calls[node] = self.actors[node].call.remote("warm_up", code_id(), self.algorithm)
        if ray.wait([self.calls[node]], timeout=0)[0]:
            try:
                ray.get(self.calls.pop(node))
                self.warm.add(node)
            except RayError as error:
                self.unusable.add(node)
                self.tell("unusable", None, f"Node {node[:SHOWN_ID]} has joined, but is not used: {cause_of(error)}.")
            ray.kill(self.actors.pop(node))
        return node in self.warm
