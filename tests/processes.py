"""The command as a real process, and what it leaves."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest


@contextmanager
def command(folder, *arguments, variables=None):
    process = psutil.Popen(
        [sys.executable, "-m", "crewsched", *arguments],
        cwd=folder,
        env=os.environ | (variables or {}),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            process.kill()
        process.communicate()


def finished(folder, *arguments, variables=None, code=0):
    with command(folder, *arguments, variables=variables) as process:
        return rest_of(process, code)


def rest_of(process, code=0):
    output = process.stdout.read()
    assert process.wait() == code and "Traceback" not in output, output
    return output


def read_until(process, text):
    lines = []
    for line in process.stdout:
        lines.append(line)
        if text in line:
            return "".join(lines)
    pytest.fail(f"'{text}' never came:\n{''.join(lines)}")


def eventually(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    pytest.fail("it never happened")


def living(processes):
    alive = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            alive += [process] * (process.status() != psutil.STATUS_ZOMBIE)
    return alive


def all_end(processes):
    """A killed process takes a moment to go."""
    return eventually(lambda: not living(processes))


def islands_under(process):
    found = []
    for child in process.children(recursive=True):
        with suppress(psutil.Error):
            found += [child] * "".join(child.cmdline()).startswith("ray::Island")
    return found


def sockets_of(processes):
    sockets = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):  # Ray retires its idle workers
            sockets += process.net_connections()
    return sockets


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text())


def trajectory(folder):
    """The rosters, and the count of every move on the way to them."""
    rosters = {file.name: file.read_text() for file in (folder / "alternatives").iterdir()}
    counts = [
        (island["generations"], {name: tally | {"seconds": None} for name, tally in island["operators"].items()})
        for island in summary_in(folder)["islands"]
    ]
    return rosters, counts


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}
