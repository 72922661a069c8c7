"""Where islands live: on a Ray, or in this process."""

from collections.abc import Sequence

from crewsched.islands.actor_pool import ActorPool
from crewsched.islands.cluster import Cluster
from crewsched.islands.cluster_client import cluster_address
from crewsched.islands.in_process import LocalReservation, ThisProcess, ThreadPool
from crewsched.islands.new_nodes import Tell
from crewsched.islands.reservations import Reservation
from crewsched.model.settings import Ray, Settings
from crewsched.search.algorithms import Setup
from crewsched.search.interface import IslandSpec
from crewsched.search.states import State

NO_RAY = "none"  # the value of ray.address that runs the islands as threads

Host = Cluster | ThisProcess
AnyPool = ActorPool | ThreadPool
AnyReservation = Reservation | LocalReservation


def host_at(settings: Ray, local_cores: int) -> Host:
    return ThisProcess(local_cores) if cluster_address(settings.address) == NO_RAY else Cluster(settings, local_cores)


def new_pool(
    reservation: AnyReservation,
    setup: Setup,
    settings: Settings,
    specs: Sequence[IslandSpec],
    states: Sequence[State | None],
    tell: Tell,
) -> AnyPool:
    if isinstance(reservation, LocalReservation):
        return ThreadPool(setup, settings, specs, states)
    return ActorPool(reservation, setup, settings, specs, states, tell)
