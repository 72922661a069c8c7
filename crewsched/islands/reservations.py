"""CPUs that are asked of Ray, and the nodes that they are on."""

import threading
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any

from crewsched.islands.cluster_client import answers
from crewsched.islands.runtime import without_waiting_long


class Cpu:
    """One CPU, requested as a placement group of its own, so that each is granted as soon as it can be.

    Until then, and again if its node is lost, it is demand that an autoscaler acts on. Unlike `request_resources`, it
    ends with the driver and replaces no other user's demand.
    """

    def __init__(self) -> None:
        from ray.util import placement_group

        self.group = placement_group([{"CPU": 1}])
        self.granted = self.group.ready()

    @property
    def node(self) -> str:
        """The id of the node that holds this CPU; blank until it is granted."""
        from ray.util import placement_group_table

        return placement_group_table(self.group)["bundles_to_node_id"][0]


class Demand:
    """All the CPUs of one command: those that its runs hold, and spare ones for the runs to come."""

    def __init__(self, most: int) -> None:
        self.most = most
        self.expected = 0  # CPUs that the runs yet to start will need
        self.held = 0
        self.spare: list[Cpu] = []
        self.lock = threading.Lock()  # the runs of a sweep end in threads of their own

    def expect(self, cpus: int) -> None:
        with self.lock:
            self.expected = cpus
            self._adjust()

    def granted(self, most: int) -> int:
        """How many spare CPUs have been granted a node, counting no further than `most`."""
        with self.lock:
            return len(self._with_a_node(most))

    def take(self, count: int) -> list[Cpu]:
        """Hand over so many CPUs: spare ones with a node first, then other spare ones, then new requests."""
        with self.lock:
            taken = list(dict.fromkeys([*self._with_a_node(count), *self.spare]))[:count]
            self.spare = [cpu for cpu in self.spare if cpu not in taken]
            self.held += count
            self.expected = max(0, self.expected - count)
            return taken + [Cpu() for _ in range(count - len(taken))]

    def give_back(self, cpus: list[Cpu]) -> None:
        with self.lock:
            self.spare[:0] = cpus
            self.held -= len(cpus)
            self._adjust()

    def _adjust(self) -> None:
        wanted = max(0, min(self.expected, self.most - self.held))
        self.spare += [Cpu() for _ in range(wanted - len(self.spare))]
        if len(self.spare) > wanted:
            from ray.util import remove_placement_group

            self.spare = list(dict.fromkeys([*self._once_granted(), *self.spare])) if wanted else self.spare
            unwanted = self.spare[wanted:]
            del self.spare[wanted:]
            without_waiting_long(lambda: [remove_placement_group(cpu.group) for cpu in reversed(unwanted)])

    def _with_a_node(self, most: int) -> list[Cpu]:
        return list(islice((cpu for cpu in self._once_granted() if cpu.node), most))

    def _once_granted(self) -> list[Cpu]:
        import ray

        grants = [cpu.granted for cpu in self.spare]
        ready = set(ray.wait(grants, num_returns=len(grants), timeout=0)[0]) if grants else set()
        return [cpu for cpu in self.spare if cpu.granted in ready]


class Reservation:
    """One run's CPUs. Some may still wait for a node; meanwhile the islands share the others."""

    def __init__(self, demand: Demand, count: int) -> None:
        self.demand = demand
        self.cpus = demand.take(count)

    def extend_to(self, count: int) -> None:
        if count > len(self.cpus):
            self.cpus += self.demand.take(count - len(self.cpus))

    def release(self) -> None:
        cpus = self.cpus
        self.cpus = []
        self.demand.give_back(cpus)

    def survey(self, suspects: Iterable[str] = ()) -> "Nodes":
        import ray

        alive = {node["NodeID"]: node for node in ray.nodes() if node["Alive"] and node["Resources"].get("CPU")}
        nodes = Nodes(alive, [cpu.node for cpu in self.cpus])
        for node in nodes.silent(suspects):
            del alive[node]
        return nodes


class Nodes:
    """The nodes that are alive and have CPUs, and the node of each reserved CPU."""

    def __init__(self, alive: dict[str, Any], homes: list[str]) -> None:
        self.alive = alive
        self.homes = homes

    def home_of(self, island: int) -> str | None:
        home = self.homes[island % len(self.homes)]
        return home if home in self.alive else None

    def least_loaded(self, islands_at: Iterable[str]) -> str | None:
        """The node with fewest islands per reserved CPU or, if no live node has a reserved one, per CPU that it has."""
        load = Counter(islands_at)
        reserved = Counter(home for home in self.homes if home in self.alive)
        cpus = reserved or {node: facts["Resources"]["CPU"] for node, facts in self.alive.items()}
        return min(cpus, key=lambda node: (load[node] + 1) / cpus[node], default=None)

    def silent(self, nodes: Iterable[str]) -> set[str]:
        """The nodes that ignore a direct probe: Ray takes up to a minute to declare one dead. Our own is skipped."""
        import ray

        asked = list(self.alive.keys() & set(nodes) - {ray.get_runtime_context().get_node_id()})
        hosts, ports = ([self.alive[node][key] for node in asked] for key in ("NodeManagerAddress", "NodeManagerPort"))
        with ThreadPoolExecutor(max(1, len(asked))) as pool:
            return {node for node, answered in zip(asked, pool.map(answers, hosts, ports)) if not answered}
