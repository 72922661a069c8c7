"""The command as a real process, with a Ray of its own."""

import ipaddress
import os
import signal

import pytest

from processes import all_end, command, eventually, finished, islands_under, read_until, rest_of, sockets_of, summary_in


def family_once_searching(process):
    read_until(process, "Searching")
    return process.children(recursive=True)


def is_loopback(address):
    parsed = ipaddress.ip_address(address.ip)
    return (getattr(parsed, "ipv4_mapped", None) or parsed).is_loopback


def test_a_bare_solve_uses_loopback_only_outlives_an_actor_and_leaves_no_process(tmp_path):
    with command(tmp_path, "solve") as process:
        family = family_once_searching(process)
        sockets = sockets_of([process, *family])
        islands_under(process)[0].kill()
        output = rest_of(process)
    addresses = [address for each in sockets for address in (each.laddr, each.raddr) if address]
    assert len(addresses) > 10 and all(map(is_loopback, addresses))
    assert len(family) > 3 and all_end(family)
    assert "empty seats, cost" in output and "Recommended: A01" in output and "\x1b" not in output
    assert "it goes on from its last state" in output and "lost and restarted 1 time:" in output
    [summary] = map(summary_in, tmp_path.glob("runs/*"))
    assert summary["stopped_by"] == "time" and [event["kind"] for event in summary["events"]] == ["restarted"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_the_whole_group_writes_the_best_so_far(tmp_path, number):
    """As a terminal and a batch system send them; and twice, as wrappers do."""
    with command(tmp_path, "solve", "islands=1", "stop.seconds=600", "out=São Paulo, abril") as process:
        family = family_once_searching(process)
        os.killpg(process.pid, number)
        output = read_until(process, "Interrupted")
        process.send_signal(number)
        assert "resume=true" in rest_of(process, 130) and "SIGTERM received" not in output
    summary = summary_in(tmp_path / "São Paulo, abril")
    assert (summary["stopped_by"], summary["uncovered"], summary["events"]) == ("interrupt", 0, [])
    assert all_end(family)


def test_after_sigkill_no_island_lives_on_and_the_same_command_finds_its_run(tmp_path):
    with command(tmp_path, "solve", "islands=1", "stop.generations=40") as process:
        read_until(process, "Searching")
        islands = islands_under(process)
        [checkpoint] = eventually(lambda: list(tmp_path.glob("runs/*/checkpoint.parquet")))
        process.kill()
    assert islands and all_end(islands)
    assert "Resuming" in finished(tmp_path, "solve", "islands=1", "stop.generations=40", "resume=true")
    assert summary_in(checkpoint.parent)["stopped_by"] == "generations"
