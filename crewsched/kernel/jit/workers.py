"""Compile many entries side by side, in processes of their own.

Each worker goes through the whole list, and skips the entries that another has locked. So the islands of one node, or
two commands, share the work without knowing of each other.
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path

import psutil
from filelock import Timeout

from crewsched.kernel.jit.cache import CACHE_VARIABLE, cache_root, compile_into_cache, object_file
from crewsched.kernel.jit.decorators import Entry

MOST_WORKERS = 4  # more gain little: each has to translate the kernels that all entries share
POLL_SECONDS = 0.2


def uncompiled(entries: Sequence[Entry]) -> list[Entry]:
    return [each for each in entries if not object_file(each).exists()]


def compile_all(entries: Sequence[Entry], show: Callable[[int], None]) -> None:
    """`show` is told what percentage of the work is done, at each step of ten."""
    count = min(len(entries), _cores(), MOST_WORKERS)
    with ExitStack() as running:
        workers = [_started(_order_for(number, count, entries), running) for number in range(count)]
        shown = None
        while any(worker.poll() is None for worker in workers):
            percent = 10 * int(10 - 10 * _size(uncompiled(entries)) / _size(entries))
            if percent != shown:
                show(shown := percent)
            time.sleep(POLL_SECONDS)
    for each in entries:  # wait for other commands, and redo any failure here, where its error is seen
        compile_into_cache(each)


def _cores() -> int:
    process = psutil.Process()
    return len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else os.cpu_count() or 1


def _size(entries: Sequence[Entry]) -> int:
    return sum(len(each.reached) for each in entries)


def _order_for(number: int, workers: int, entries: Sequence[Entry]) -> list[Entry]:
    """One worker's order. Adjacent entries share most kernels, so workers start far apart and converge in pairs."""
    start = len(entries) * (number + number % 2) // (workers + workers % 2)
    rotated = [*entries[start:], *entries[:start]]
    return rotated[::-1] if number % 2 else rotated


def _started(entries: Sequence[Entry], running: ExitStack) -> "subprocess.Popen[bytes]":
    folders = [str(Path(__file__).parents[3]), *filter(None, sys.path)]
    environment = os.environ | {CACHE_VARIABLE: str(cache_root()), "PYTHONPATH": os.pathsep.join(folders)}
    command = [sys.executable, "-P", "-m", __name__, *(each.name for each in entries)]
    nowhere = subprocess.DEVNULL
    worker = subprocess.Popen(command, env=environment, stdin=nowhere, stdout=nowhere, stderr=nowhere)
    running.enter_context(worker)
    running.callback(worker.kill)
    return worker


def _work(names: Sequence[str]) -> None:
    for module, _, name in (each.rpartition(".") for each in names):
        with suppress(Timeout):
            compile_into_cache(getattr(import_module(module), name), waits=False)


if __name__ == "__main__":
    _work(sys.argv[1:])
