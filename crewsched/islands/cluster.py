"""The Ray that runs take place on: an embedded one, a joined cluster, or the caller's own."""

import sys
import time
from contextlib import ExitStack
from typing import Self

from crewsched.islands.cluster_client import cluster_address, joined
from crewsched.islands.interrupt import Interrupt
from crewsched.islands.reservations import Demand, Reservation
from crewsched.islands.runtime import ray_running
from crewsched.model.errors import InputError
from crewsched.model.settings import MAX_ISLANDS, Ray
from crewsched.model.timer import Timer
from crewsched.results.observer import Observer

POLL_SECONDS = 0.1
PATIENCE = 3  # seconds, before settling for the CPUs that others leave free, or for the nodes that have come


class NoNodesError(InputError):
    """The cluster has no CPU, and none came."""


class Cluster:
    def __init__(self, settings: Ray, local_cores: int) -> None:
        self.address = cluster_address(settings.address)
        self.wait_seconds = settings.wait_seconds
        self.min_cpus = settings.min_cpus
        self.local_cores = local_cores
        self.is_embedded = not self.address and not self.is_running
        self.stack = ExitStack()
        self.demand = Demand(local_cores)

    def __enter__(self) -> Self:
        """Join a cluster now, so that a wrong address is reported at once. An embedded Ray waits for `start`."""
        if self.address and not self.is_running:
            self.stack.enter_context(joined(self.address))
        return self

    def __exit__(self, *error: object) -> None:
        with self.stack:
            self.demand.expect(0)  # the caller's own Ray outlives us

    @property
    def is_running(self) -> bool:
        return "ray" in sys.modules and sys.modules["ray"].is_initialized()

    @property
    def cpus(self) -> int:
        return self.local_cores if self.is_embedded else int(sys.modules["ray"].cluster_resources().get("CPU", 0))

    def start(self, shipped_bytes: int) -> None:
        self.stack.enter_context(ray_running(self.local_cores, shipped_bytes))

    def expect(self, cpus: int) -> None:
        """Ask for the CPUs of all the runs that have yet to start. An embedded Ray cannot grow, so it is not asked."""
        if not self.is_embedded:
            self.demand.most = max(MAX_ISLANDS, self.cpus, self.min_cpus)
            self.demand.expect(cpus)

    def wait_for_nodes(self, interrupt: Interrupt, observer: Observer) -> None:
        """Wait until the cluster has `ray.min_cpus`. Later calls wait only for one CPU."""
        least = self.min_cpus
        if self.is_embedded or self.cpus >= least:
            self.min_cpus = 1
            return
        self.expect(max(self.demand.expected, least))
        self.min_cpus = 1
        observer.note(
            f"The cluster has {self.cpus} CPUs: asking for {min(self.demand.expected, self.demand.most)}, and waiting "
            f"up to {self.wait_seconds:g} s for {least}, outside stop.seconds."
        )
        limit = Timer(self.wait_seconds)
        quiet = Timer(PATIENCE)  # nodes that boot together join a moment apart
        cpus = self.cpus
        while not limit.is_up and (cpus < least or not quiet.is_up):
            interrupt.check()
            time.sleep(POLL_SECONDS)
            if cpus != self.cpus:
                cpus = self.cpus
                quiet.restart(PATIENCE)
        if not cpus:
            raise NoNodesError(
                f"no node with a CPU joined the Ray cluster within ray.wait_seconds={self.wait_seconds:g}; "
                "see what its autoscaler says, with `ray status`"
            )
        observer.note(f"The cluster has {cpus} CPUs{', fewer than ray.min_cpus' * (cpus < least)}.")

    def reserve(self, cpus: int, timer: Timer, interrupt: Interrupt, observer: Observer) -> Reservation:
        """Wait for our own runs to free this many CPUs, or all there are. If other users hold them, start on fewer."""
        demand = self.demand
        cpus = min(cpus, self.local_cores) if self.is_embedded else cpus
        demand.most = max(demand.most, cpus)
        demand.expect(max(demand.expected, cpus))
        patience = Timer(PATIENCE)
        is_told = False
        while (free := demand.granted(cpus)) < max(1, min(cpus, self.cpus)):
            interrupt.check()
            if not self.cpus:
                self.wait_for_nodes(interrupt, observer)
            elif demand.held:
                patience.restart(PATIENCE)
            elif patience.is_up and free:
                break
            elif patience.is_up and timer.is_up:
                raise InputError("no CPU of the Ray cluster came free within stop.seconds")
            elif patience.is_up and not is_told:
                observer.note("Waiting for a free CPU on the cluster.")
                is_told = True
            time.sleep(POLL_SECONDS)
        if free < cpus:
            observer.note(
                f"Only {free} of the {cpus} CPUs asked for are free: the islands share those until more come."
            )
        return Reservation(demand, cpus)
