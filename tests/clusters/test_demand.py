"""What an autoscaler is asked for, and nodes that join late. The tests play the autoscaler."""

import shutil
import signal
from collections import Counter

import pytest

from crewsched.kernel.jit.cache import cache_root

from processes import command, eventually, finished, islands_under, read_until, rest_of, summary_in

ENDLESS = ("solve", "stop.seconds=900", "migration.seconds=0.3", "out=run")
pytestmark = pytest.mark.ray


def islands_by_node(folder):
    return sorted(Counter(island["node"] for island in summary_in(folder)["islands"]).values())


def test_a_run_asks_for_all_its_cores_starts_on_fewer_and_moves_to_those_that_come(head, tmp_path):
    head.add()
    with command(tmp_path, *ENDLESS, "cores=3", variables=head.variables) as process:
        assert "Only 1 of the 3 CPUs" in read_until(process, "Searching") and head.pending() == 2
        head.add(shutil.copytree(cache_root(), tmp_path / "cache", ignore=shutil.ignore_patterns("_link-*")))
        read_until(process, "moves to a node that has a CPU for it")
        eventually(lambda: islands_under(head.raylets[-1]))
        assert head.pending() == 1
        process.send_signal(signal.SIGTERM)
        rest_of(process, 130)
    assert islands_by_node(tmp_path / "run") == [1, 2]
    assert [event["kind"] for event in summary_in(tmp_path / "run")["events"]] == ["moved"], (
        "no island waited to compile"
    )
    eventually(lambda: head.pending() == 0)


def test_a_default_run_takes_all_of_the_first_node_and_gains_islands_with_the_next(head, tmp_path):
    with command(tmp_path, *ENDLESS, variables=head.variables) as process:
        read_until(process, "waiting up to 600 s")
        assert head.pending() == 1
        head.add(cpus=2)
        assert "on 2 islands" in read_until(process, "Searching")
        head.add()
        read_until(process, "goes on with 3 islands")
        for _ in range(3):
            read_until(process, "empty seats")
        process.send_signal(signal.SIGTERM)
        rest_of(process, 130)
    assert islands_by_node(tmp_path / "run") == [1, 2]
    assert all(island["cpu_seconds"] > 0 for island in summary_in(tmp_path / "run")["islands"])
    finished(tmp_path, *ENDLESS, "stop.seconds=5", "resume=true")
    assert len(summary_in(tmp_path / "run")["islands"]) == 3


def test_a_sweep_asks_for_all_its_jobs_and_gives_up_if_no_node_comes(head, tmp_path):
    sweep = "solve", "-m", "seed=1,2,3", "cores=2", "stop.generations=2", "out=sweep"
    output = finished(tmp_path, *sweep, "ray.wait_seconds=1", variables=head.variables, code=2)
    assert output.count("waiting up to 1 s") == output.count("jobs 0, 1, 2: no node with a CPU joined") == 1
    eventually(lambda: head.pending() == 0)
    with command(tmp_path, *sweep, "ray.min_cpus=4", variables=head.variables) as process:
        read_until(process, "waiting up to 600 s for 4")
        assert head.pending() == 6
        head.add(cpus=2)
        eventually(lambda: head.pending() == 4)
        head.add(cpus=2)
        assert "The cluster has 4 CPUs." in read_until(process, "started")
        assert "3 of 3 jobs are finished" in rest_of(process)
    assert head.pending() == 0


def test_a_run_that_loses_every_node_gives_up_with_its_rosters_and_a_killed_one_leaves_no_demand(head, tmp_path):
    head.add()
    arguments = "solve", "stop.generations=1000000", "ray.wait_seconds=1", "out=run"
    with command(tmp_path, *arguments, variables=head.variables) as process:
        read_until(process, "Searching")
        head.lose()
        assert "No node with a CPU joined the cluster within ray.wait_seconds=1" in rest_of(process, 4)
    assert summary_in(tmp_path / "run")["stopped_by"] == "failure"
    with command(tmp_path, "solve", "cores=5", variables=head.variables) as process:
        eventually(lambda: head.pending() == 5)
        process.kill()
    eventually(lambda: head.pending() == 0)
