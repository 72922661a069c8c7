"""The command as a real process, with a Ray of its own."""

import ipaddress
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from processes import all_end, command, eventually, islands_under, read_until, rest_of, sockets_of, summary_in


def family_once_searching(process):
    read_until(process, "Searching")
    return process.children(recursive=True)


def is_loopback(address):
    parsed = ipaddress.ip_address(address.ip)
    return (getattr(parsed, "ipv4_mapped", None) or parsed).is_loopback


@pytest.mark.ray
def test_a_solve_of_the_example_uses_loopback_only_outlives_an_actor_and_leaves_no_process(tmp_path):
    with command(tmp_path, "solve", "stop.seconds=45") as process:  # time to search, on a busy machine too
        output = read_until(process, "Searching")
        family = process.children(recursive=True)
        sockets = sockets_of([process, *family])
        islands_under(process)[0].kill()
        output += rest_of(process)
    addresses = [address for each in sockets for address in (each.laddr, each.raddr) if address]
    assert len(addresses) > 10 and all(map(is_loopback, addresses))
    assert len(family) > 3 and all_end(family)
    assert "empty seats, cost" in output and "Recommended: A01" in output and "\x1b" not in output
    assert "it goes on from its last state" in output and "lost and restarted 1 time:" in output
    [summary] = map(summary_in, tmp_path.glob("runs/*"))
    kinds = [event["kind"] for event in summary["events"]]
    assert summary["stopped_by"] == "time"
    assert kinds in (["restarted"], ["restarted", "left behind"])  # on a busy machine, time is up before it reports


@pytest.mark.ray
def test_one_run_is_killed_and_then_resumed_and_stopped_by_each_signal(tmp_path):
    """The command names no `out`, and finds its run all the same."""
    (folder := tmp_path / "São Paulo, abril").mkdir()
    arguments = "solve", "islands=1", "stop.seconds=600"
    with command(folder, *arguments) as process:
        read_until(process, "Searching")
        islands = islands_under(process)
        [checkpoint] = eventually(lambda: list(folder.glob("runs/*/checkpoint.parquet")))
        process.kill()
    assert islands and all_end(islands)

    for resumes, number in enumerate((signal.SIGINT, signal.SIGTERM), 1):
        with command(folder, *arguments, "resume=true") as process:
            family = family_once_searching(process)
            os.killpg(process.pid, number)  # to the whole group, as a terminal or a batch system sends it
            output = read_until(process, "Interrupted")
            process.send_signal(number)  # and twice, as wrappers do
            assert "resume=true" in rest_of(process, 130) and "SIGTERM received" not in output
        summary = summary_in(checkpoint.parent)
        assert (summary["stopped_by"], summary["uncovered"]) == ("interrupt", 0) and all_end(family)
        assert [event["kind"] for event in summary["events"]] == ["resumed"] * resumes


@pytest.mark.ray
def test_islands_import_nothing_from_the_working_folder(tmp_path):
    for name in ("crewsched", "llvmlite"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "__init__.py").write_text("raise ImportError('another copy')")
    installed = Path(sys.executable).with_name("crewsched")
    ended = subprocess.run([installed, "solve", "stop.generations=1", "out=run"], cwd=tmp_path, capture_output=True)
    assert ended.returncode == 0 and not summary_in(tmp_path / "run")["events"], ended.stderr
