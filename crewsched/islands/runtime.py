"""An embedded Ray that listens and connects on loopback only, and leaves nothing behind."""

import os
import secrets
import signal
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from crewsched.islands import ray_internals
from crewsched.kernel.jit.cache import CACHE_VARIABLE, cache_root

OBJECT_STORE_BYTES = 256 * 2**20
LONGEST_TEMP_PATH = 30  # characters: Ray's sockets lie deep inside, and a socket's path may have about 100 bytes
SECONDS_TO_TIDY_UP = 1
UNATTENDED = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    "RAY_DISABLE_FAILURE_SIGNAL_HANDLER": "1",  # Ray's handler would abort the process three seconds after a SIGTERM
    "RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0",
}
_EMBEDDED = UNATTENDED | {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # despite its name, this is what binds Ray to 127.0.0.1
    "RAY_AUTH_TOKEN": secrets.token_hex(32),
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


def usable_cores() -> int:
    """The number of cores that this process may run on, capped by its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        cores = min(cores, max(1, round(int(quota) / int(period))))
    return cores


def import_ray() -> None:
    """Import Ray with our environment variables set, since it reads some of them on import."""
    with environment(UNATTENDED):
        ray_internals.require_private_names()


@contextmanager
def ray_running(cores: int, shipped_bytes: int) -> Iterator[None]:
    import_ray()
    parent = tempfile.gettempdir() if len(tempfile.gettempdir()) <= LONGEST_TEMP_PATH or os.name == "nt" else "/tmp"
    with tempfile.TemporaryDirectory(prefix="cs", dir=parent, ignore_cleanup_errors=True) as folder:
        # Without this file in its home, Ray asks the cloud metadata addresses which cloud it is on.
        Path(folder, "ray_bootstrap_config.yaml").write_text("{}")
        private = {"HOME": folder, "USERPROFILE": folder, CACHE_VARIABLE: str(cache_root()), **_user_site()}
        others = set(psutil.Process().children(recursive=True))
        try:
            with environment(_EMBEDDED | private), _children_deaf_to_sigterm():
                ray_internals.start_head(
                    folder,
                    num_cpus=cores,
                    num_gpus=0,
                    include_dashboard=False,
                    object_store_memory=OBJECT_STORE_BYTES + shipped_bytes,
                )
            yield
        finally:
            started = set(psutil.Process().children(recursive=True)) - others
            started = {process for process in started if _belongs_to(process, folder)}
            ray_internals.stop_head()
            for process in started:
                with suppress(psutil.Error):
                    process.kill()
            psutil.wait_procs(list(started), timeout=0.5)


def without_waiting_long(tidy_up: Callable[[], object]) -> None:
    """Run `tidy_up`, but wait only briefly: a call to a dead head blocks a minute, and the rosters are unwritten."""

    def attempt() -> None:
        with suppress(Exception):  # what is left ends with the driver
            tidy_up()

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(SECONDS_TO_TIDY_UP)


def _belongs_to(process: psutil.Process, folder: str) -> bool:
    """Is this a process of our Ray? Its command line names the folder; for a renamed worker, its parent's does."""
    try:
        return any(folder in " ".join(each.cmdline()) for each in (process, process.parent()) if each)
    except psutil.Error:
        return False


def _user_site() -> dict[str, str]:
    """Packages installed with `pip --user` must still be found under the private home."""
    import site

    return {"PYTHONUSERBASE": site.getuserbase()}


@contextmanager
def environment(variables: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


@contextmanager
def _children_deaf_to_sigterm() -> Iterator[None]:
    """Batch systems signal every process at once, and the driver needs Ray until it has stopped the search."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
