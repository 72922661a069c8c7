"""Runs on a cluster of real nodes that come and go."""

import shutil
import signal

import pytest

from crewsched.kernel.jit.cache import cache_root
from crewsched.storage.checkpoint_files import read_head
from crewsched.storage.folders import LocalFolder

from own_operators import COMMAND, write_example
from processes import (
    all_end,
    command,
    eventually,
    finished,
    islands_under,
    read_until,
    rest_of,
    summary_in,
    trajectory,
)

RUN = ("solve", "islands=4", "stop.generations=12", "migration.generations=2")


def kinds(folder):
    return [event["kind"] for event in summary_in(folder)["events"]]


@pytest.fixture(scope="module")
def on_one_node(nodes, tmp_path_factory):
    out = tmp_path_factory.mktemp("one")
    finished(out, *RUN, f"out={out}", f"ray.address={nodes.address}", variables=nodes.token)
    assert len({island["node"] for island in summary_in(out)["islands"]}) == 1 and not kinds(out)
    return trajectory(out)


@pytest.mark.ray
def test_two_nodes_give_the_rosters_of_one_though_an_actor_and_the_driver_are_killed(nodes, on_one_node, tmp_path):
    # The node lacks one small kernel, which spares the test the compilation of the others.
    nodes.add(shutil.copytree(cache_root(), tmp_path / "cache", ignore=shutil.ignore_patterns("_link-*")))
    arguments, out = (*RUN, "out=run", "checkpoint.seconds=0.05"), tmp_path / "run"
    with command(tmp_path, *arguments, variables=nodes.variables) as process:
        read_until(process, "Searching")
        process.suspend()
        islands_under(nodes.process)[0].kill()
        process.resume()
        eventually(lambda: (out / "checkpoint.parquet").exists() and read_head(LocalFolder(out))["epoch"] >= 3)
        process.suspend()
        islands = islands_under(nodes.process)
        process.kill()
    assert len(islands) == 4 and all_end(islands) and not (out / "summary.json").exists()
    assert "add resume=true to go on" in finished(tmp_path, *arguments, variables=nodes.variables, code=2)
    output = finished(tmp_path, *arguments, "resume=true", variables=nodes.variables)
    assert "Resuming" in output and "Building" not in output and not list(out.glob(".*/"))
    assert kinds(out) == ["compiled", "restarted", "resumed"] and trajectory(out) == on_one_node
    places = [island["node"] for island in summary_in(out)["islands"]]
    assert [places.count(node) for node in set(places)] == [2, 2]


@pytest.mark.ray
def test_a_lost_node_changes_no_roster(nodes, on_one_node, tmp_path):
    nodes.grow_to(2)
    with command(tmp_path, *RUN, "out=run", variables=nodes.variables) as process:
        read_until(process, "Searching")
        process.suspend()
        nodes.lose()
        process.resume()
        output = rest_of(process)
    assert output.count("it goes on from its last state") >= 2 and set(kinds(tmp_path / "run")) == {"restarted"}
    assert trajectory(tmp_path / "run") == on_one_node


@pytest.mark.ray
def test_an_island_leaves_a_silent_node_and_moves_to_the_one_that_replaces_it(nodes, tmp_path):
    nodes.grow_to(2)
    arguments = "solve", "islands=2", "stop.seconds=600", "migration.seconds=0.3", "out=run"
    with command(tmp_path, *arguments, variables=nodes.variables) as process:
        read_until(process, "Searching")
        nodes.freeze()
        assert "its node does not answer" in read_until(process, "goes on from its last state")
        nodes.lose()
        nodes.add()
        read_until(process, "moves to a node that has a CPU for it")
        eventually(lambda: islands_under(nodes.raylets[-1]))
        islands = islands_under(nodes.process)
        process.send_signal(signal.SIGTERM)
        rest_of(process, 130)
    assert all_end(islands) and len({island["node"] for island in summary_in(tmp_path / "run")["islands"]}) == 2


@pytest.mark.ray
def test_a_wrong_token_is_named(nodes, tmp_path):
    output = finished(tmp_path, "solve", variables=nodes.variables | {"RAY_AUTH_TOKEN": "wrong"}, code=2)
    assert f"RAY_ADDRESS={nodes.address}: the cluster's token is missing or wrong" in output


@pytest.mark.ray
def test_a_researchers_operator_reaches_nodes_that_lack_its_module(nodes, tmp_path):
    nodes.grow_to(1)
    write_example(tmp_path)
    alone = ("~algorithm.operators.reassign", "+algorithm.operators.hand_over.share=100")
    finished(tmp_path, *COMMAND, *alone, "islands=1", "stop.generations=8", "out=run", variables=nodes.variables)
    [island] = summary_in(tmp_path / "run")["islands"]
    assert island["node"] != "local" and island["operators"]["hand_over"]["tries"] > 0
