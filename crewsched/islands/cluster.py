"""The CPUs that runs take place on: an embedded Ray's, a joined cluster's, or those of the caller's own Ray."""

import sys
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any, Self

from crewsched.islands.interrupt import Interrupt
from crewsched.islands.joining import answers, cluster_address, joined
from crewsched.islands.runtime import ray_running, without_waiting_long
from crewsched.model.errors import InputError
from crewsched.model.timer import Timer
from crewsched.results.observer import Observer

POLL_SECONDS = 0.1
PATIENCE = 3  # seconds, before settling for the CPUs that others leave free


class Cluster:
    def __init__(self, address: str | None, local_cores: int) -> None:
        self.address = cluster_address(address)
        self.local_cores = local_cores
        self.stack = ExitStack()
        self.reservations = set[Reservation]()

    def __enter__(self) -> Self:
        """A cluster is joined now, so that a wrong address is told at once. An embedded Ray waits for `start`."""
        if self.address and not self.is_running:
            self.stack.enter_context(joined(self.address))
        return self

    def __exit__(self, *error: object) -> None:
        self.stack.close()

    @property
    def is_running(self) -> bool:
        return "ray" in sys.modules and sys.modules["ray"].is_initialized()

    @property
    def cpus(self) -> int:
        return int(sys.modules["ray"].cluster_resources().get("CPU", 0)) if self.is_running else self.local_cores

    def start(self, shipped_bytes: int) -> None:
        self.stack.enter_context(ray_running(self.local_cores, shipped_bytes))

    def reserve(self, cpus: int, timer: Timer, interrupt: Interrupt, observer: Observer) -> "Reservation":
        """Wait for our own runs to free this many CPUs. If others hold them, take fewer, or wait for the first."""
        import ray

        reservation = Reservation(self, min(cpus, self.cpus) or cpus)
        patience = Timer(PATIENCE)
        is_told = False
        try:
            while not ray.wait([reservation.granted], timeout=POLL_SECONDS)[0]:
                interrupt.check()
                if len(self.reservations) > 1:
                    patience.restart(PATIENCE)
                if not patience.is_up:
                    continue
                patience.restart(PATIENCE)
                free = int(ray.available_resources().get("CPU", 0))
                if 0 < free < reservation.cpus:
                    observer.note(f"Only {free} of the cluster's CPUs are free, so the islands share those.")
                    reservation.release()
                    reservation = Reservation(self, free)
                elif not free and timer.is_up:
                    raise InputError("no CPU of the Ray cluster came free within stop.seconds")
                elif not free and not is_told:
                    observer.note("Waiting for a free CPU on the cluster.")
                    is_told = True
        except BaseException:
            reservation.release()
            raise
        return reservation


class Reservation:
    """CPUs spread over the nodes. Ray asks for those of a lost node again, but islands do not wait for that."""

    def __init__(self, cluster: Cluster, cpus: int) -> None:
        from ray.util import placement_group

        self.cluster = cluster
        self.cpus = cpus
        self.group = placement_group([{"CPU": 1}] * cpus, strategy="SPREAD")
        self.granted = self.group.ready()
        cluster.reservations.add(self)

    def release(self) -> None:
        from ray.util import remove_placement_group

        if self in self.cluster.reservations:
            self.cluster.reservations.remove(self)
            without_waiting_long(lambda: remove_placement_group(self.group))

    def survey(self, suspects: Iterable[str] = ()) -> "Nodes":
        import ray
        from ray.util import placement_group_table

        alive = {node["NodeID"]: node for node in ray.nodes() if node["Alive"] and node["Resources"].get("CPU")}
        homes = placement_group_table(self.group)["bundles_to_node_id"]
        nodes = Nodes(alive, [homes[number] for number in range(self.cpus)])
        for node in nodes.silent(suspects):
            del alive[node]
        return nodes


class Nodes:
    """Those that are alive and have CPUs, and where each reserved CPU is."""

    def __init__(self, alive: dict[str, Any], homes: list[str]) -> None:
        self.alive = alive
        self.homes = homes

    def home_of(self, island: int) -> str | None:
        home = self.homes[island % len(self.homes)]
        return home if home in self.alive else None

    def least_loaded(self, islands_at: Iterable[str]) -> str | None:
        load = Counter(islands_at)
        return min(self.alive, key=lambda node: (load[node] + 1) / self.alive[node]["Resources"]["CPU"], default=None)

    def silent(self, nodes: Iterable[str]) -> set[str]:
        """Ray takes up to a minute to declare a node dead, so these are asked directly. Our own can only be busy."""
        import ray

        asked = list(self.alive.keys() & set(nodes) - {ray.get_runtime_context().get_node_id()})
        hosts, ports = ([self.alive[node][key] for node in asked] for key in ("NodeManagerAddress", "NodeManagerPort"))
        with ThreadPoolExecutor(max(1, len(asked))) as pool:
            return {node for node, answered in zip(asked, pool.map(answers, hosts, ports)) if not answered}
