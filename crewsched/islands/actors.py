"""An island's actor on a given node, and why one failed."""

from functools import cache
from typing import Any

from crewsched.islands.deltas import IslandActor

SHOWN_ID = 8  # digits of a node's id


def new_actor(node: str) -> Any:
    from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

    return _actor_class().options(scheduling_strategy=NodeAffinitySchedulingStrategy(node, soft=False)).remote()


@cache
def _actor_class() -> Any:
    import ray

    return ray.remote(num_cpus=0)(IslandActor)  # the reservation holds the CPUs, which islands may outnumber


def cause_of(error: Exception) -> str:
    from ray.exceptions import OutOfMemoryError, RayTaskError

    if "No module named" in str(error):
        return "crewsched, or something that it needs, is not installed there"
    if isinstance(error, RayTaskError):
        return f"{type(error.cause).__name__}: {error.cause}".removeprefix("InputError: ").partition("\n")[0]
    return "out of memory" if isinstance(error, OutOfMemoryError) else "its process or its node died"
