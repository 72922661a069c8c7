"""Every use of Ray's private API. pyproject.toml admits only the versions of Ray that this was checked against."""

import logging
import site
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from importlib.metadata import version
from inspect import signature
from pathlib import Path
from typing import Any

from crewsched.model.errors import InputError

PRIVATE_NAMES = {
    "ray._private.ray_constants": ("ENABLE_RAY_CLUSTER", "NUM_REDIS_GET_RETRIES", "RAY_DISABLE_FAILURE_SIGNAL_HANDLER"),
    "ray._private.services": ("find_node_ids", "get_ray_address_from_environment"),
    "ray._private.utils": ("set_sigterm_handler",),
    "ray._private.worker": ("_global_node", "listen_error_messages"),
    "ray._raylet": ("AuthenticationTokenLoader",),
}
PRIVATE_JOB_OPTIONS = ("_client_job", "_py_driver_sys_path")


def start_head(folder: str, **options: Any) -> None:
    """Start a Ray head that listens on loopback only, with all its files in this folder."""
    _init({"ENABLE_RAY_CLUSTER": False}, address="local", _temp_dir=folder, **options)


def stop_head() -> None:
    """Kill the head's processes at once. Ray itself would wait for each to heed SIGTERM."""
    import ray

    worker = _private("worker")
    node = worker._global_node
    worker._global_node = None
    ray.shutdown()
    if node:
        node.kill_all_processes(check_alive=False)


def connect(head: str, is_loopback: bool) -> None:
    """Ray would swap a loopback address for this machine's outer one, where a local cluster may not listen."""
    reaches_out = _private("ray_constants").ENABLE_RAY_CLUSTER and not is_loopback
    _init({"ENABLE_RAY_CLUSTER": reaches_out, "NUM_REDIS_GET_RETRIES": 1}, address=head)


def running_head() -> str:
    """The head's address, for the cluster that this machine is a node of. Raises ConnectionError if there is none."""
    return _private("services").get_ray_address_from_environment("auto", None)


def is_on_a_node() -> bool:
    return bool(_private("services").find_node_ids())


@cache
def require_private_names() -> None:
    """Refuse a Ray that lacks these: it might listen on every interface, or die of a signal before we have written."""
    from ray.job_config import JobConfig

    missing = [f"{module}.{name}" for module, names in PRIVATE_NAMES.items() for name in names if _lacks(module, name)]
    missing += [f"JobConfig({name})" for name in PRIVATE_JOB_OPTIONS if name not in signature(JobConfig).parameters]
    if missing:
        raise InputError(
            f"Ray {version('ray')} lacks {', '.join(missing)}, which crewsched needs. "
            "Install crewsched again, to get the Ray that it asks for, or add ray.address=none"
        )


def _lacks(module: str, name: str) -> bool:
    try:
        return not hasattr(import_module(module), name)
    except ImportError:
        return True


def _private(name: str) -> Any:
    return import_module(f"ray._private.{name}")


def _init(constants: Mapping[str, object], **options: Any) -> None:
    """Call `ray.init` quietly, leaving SIGTERM alone. `constants` replace variables that Ray reads only on import."""
    import ray
    from ray.job_config import JobConfig

    # Unless it is a client job, workers import first from the driver's working folder, which may hold another copy.
    job = JobConfig(_client_job=True, _py_driver_sys_path=_folders_to_import_from())
    # The token that Ray has cached may be another cluster's.
    import_module("ray._raylet").AuthenticationTokenLoader.instance().reset_cache()
    with (
        _swapped(_private("ray_constants"), {"RAY_DISABLE_FAILURE_SIGNAL_HANDLER": True, **constants}),
        _swapped(_private("utils"), {"set_sigterm_handler": lambda *_: None}),
        _swapped(_private("worker"), {"listen_error_messages": lambda *_: None}),  # we report lost islands ourselves
    ):
        ray.init(logging_level=logging.CRITICAL, log_to_driver=False, job_config=job, **options)


def _folders_to_import_from() -> list[str]:
    """The folder that holds the driver's crewsched, unless that is among the installed packages."""
    folder = str(Path(__file__).parents[2])
    return [] if folder in (*site.getsitepackages(), site.getusersitepackages()) else [folder]


@contextmanager
def _swapped(module: object, values: Mapping[str, object]) -> Iterator[None]:
    names = vars(module)
    before = {name: names[name] for name in values}
    names.update(values)
    try:
        yield
    finally:
        names.update(before)
