"""The command as a real process, with a Ray of its own."""

import ipaddress
import json
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest


@contextmanager
def command(folder, *arguments):
    process = subprocess.Popen(
        [sys.executable, "-m", "crewsched", *arguments],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    try:
        yield process
    finally:
        process.kill()
        process.communicate()


def family_once_searching(process):
    for line in process.stdout:
        if "Searching" in line:
            return psutil.Process(process.pid).children(recursive=True)
    pytest.fail("the search never began")


def survivors(processes):
    """A killed process takes a moment to go."""
    for _ in range(100):
        alive = []
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                alive += [process] * (process.status() != psutil.STATUS_ZOMBIE)
        if not alive:
            break
        time.sleep(0.1)
    return alive


def is_loopback(address):
    parsed = ipaddress.ip_address(address.ip)
    return (getattr(parsed, "ipv4_mapped", None) or parsed).is_loopback


def test_a_bare_solve_uses_loopback_only_and_leaves_no_process(tmp_path):
    with command(tmp_path, "solve") as process:
        family = family_once_searching(process)
        sockets = [each for member in (psutil.Process(process.pid), *family) for each in member.net_connections()]
        output = process.stdout.read()
        assert process.wait() == 0
    addresses = [address for each in sockets for address in (each.laddr, each.raddr) if address]
    assert len(addresses) > 10 and all(map(is_loopback, addresses))
    assert len(family) > 3 and not survivors(family)
    assert "empty seats, cost" in output and "Recommended: A01" in output and "\x1b" not in output
    [summary] = tmp_path.glob("runs/*/summary.json")
    assert json.loads(summary.read_text())["stopped_by"] == "time"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_writes_the_best_so_far(tmp_path, number):
    with command(tmp_path, "solve", "stop.seconds=600", "out=São Paulo, abril") as process:
        family = family_once_searching(process)
        process.send_signal(number)
        assert "Traceback" not in process.stdout.read()
        assert process.wait() == 130
    summary = json.loads((tmp_path / "São Paulo, abril" / "summary.json").read_text())
    assert (summary["stopped_by"], summary["uncovered"]) == ("interrupt", 0)
    assert not survivors(family)
