import os
import secrets
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from crewsched.kernel.jit.cache import cache_root
from crewsched.results.observer import Observer
from crewsched.search.algorithms import compile_once

from processes import read_until


class Nodes:
    def __init__(self, home):
        compile_once("hybrid", Observer())
        # Without this file in its home, Ray asks the cloud metadata addresses which cloud it is on.
        Path(home, "ray_bootstrap_config.yaml").write_text("{}")
        self.token = {"RAY_AUTH_TOKEN": secrets.token_hex(32)}
        quiet = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
        self.process = psutil.Popen(
            [sys.executable, Path(__file__).with_name("nodes.py")],
            cwd=home,
            env=os.environ | self.token | quiet | {"HOME": home, "RAY_TMPDIR": home},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.address = read_until(self.process, "address ").split()[-1]
        self.variables = self.token | {"RAY_ADDRESS": self.address}
        self.raylets = []

    def add(self, cache=None, cpus=1):
        print(cpus, cache or cache_root(), file=self.process.stdin, flush=True)
        self.raylets.append(psutil.Process(int(read_until(self.process, "raylet ").split()[-1])))

    def pending(self):
        print("pending", file=self.process.stdin, flush=True)
        return float(read_until(self.process, "pending ").split()[-1])

    def grow_to(self, workers):
        while len(self.raylets) < workers:
            self.add()

    def freeze(self):
        """The newest node falls silent, as when its power is cut: no connection is closed."""
        for process in (self.raylets[-1], *self.raylets[-1].children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                process.suspend()

    def lose(self):
        """The newest node's processes die."""
        raylet = self.raylets.pop()
        kill([raylet, *raylet.children(recursive=True)])


def kill(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


@pytest.fixture(scope="module")
def nodes():
    """A head and one worker."""
    with _head() as cluster:
        cluster.add()
        yield cluster


@pytest.fixture
def head():
    """With no worker yet."""
    with _head() as cluster:
        yield cluster


@contextmanager
def _head():
    with tempfile.TemporaryDirectory(prefix="cs", dir="/tmp", ignore_cleanup_errors=True) as home:
        cluster = Nodes(home)
        try:
            yield cluster
        finally:
            kill([cluster.process, *cluster.process.children(recursive=True)])
            cluster.process.communicate()
