"""Exit codes and messages, with no Ray."""

from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest

from crewsched.cli.main import main

from processes import free_port

ALL_OFF = "crew,activity,flight_id,start,end\n" + "".join(
    f"C{number:02},off,,2008-04-06 00:00,2008-04-20 00:00\n" for number in range(1, 11)
)


def run(capsys, *arguments):
    code = main(list(map(str, arguments)))
    return code, *capsys.readouterr()


def replace_in(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def test_check_exits_0_on_a_legal_roster_and_1_with_each_violation(capsys, example, tmp_path):
    roster = tmp_path / "escala de março, v2 (final) ${x}.csv"
    roster.write_text(ALL_OFF)
    code, out, _ = run(capsys, "check", f"instance={example}", f"roster={roster}")
    assert code == 0 and "uncovered=208 cost=0 balance=0 crew_used=0 requests_denied=0" in out
    roster.write_text(ALL_OFF + "C01,flight,RG210-0406,,\n")
    code, out, _ = run(capsys, "check", f"instance={example}", f"roster={roster}")
    assert code == 1 and "C01 ends_away at 2008-04-20 00:00: limit an end at POA, actual at RIA" in out


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("flights.csv", ",origin,", ",where,", "flights.csv, row 1: the column 'origin' is missing"),
        ("crew.csv", "C03,captain,POA", "C03,captain,PAO", "crew.csv, row 4, column 'base': unknown base 'PAO'"),
        ("crew.csv", "C03,captain", "C03,captian", "row 4, column 'rank': unknown rank 'captian'"),
        ("crew.csv", "C03,", "c02,", "crew.csv, row 4, column 'crew': duplicate id 'c02', first used in row 3"),
        ("activities.csv", "C01,", "C99,", "activities.csv, row 2, column 'crew': unknown crew member 'C99'"),
        ("activities.csv", ",off,", ",nap,", "row 2, column 'kind': 'nap' is none of off (folga), vacation"),
        (
            "flights.csv",
            "06 18:00,PR",
            "06 16:00,PR",
            "row 2, column 'arrival': 2008-04-06 16:00 is not after the departure",
        ),
        ("flights.csv", "RG211-0406", "RG210-0406", "flights.csv, row 3, column 'id': duplicate id 'RG210-0406'"),
        (
            "flights.csv",
            "2008-04-06 17:00",
            "2008-04-31 17:00",
            "row 2, column 'departure': '2008-04-31 17:00' is not a date",
        ),
        ("instance.yaml", "open_end", "open_ned", "instance.yaml: open_ned: unknown setting; did you mean 'open_end'?"),
        ("instance.yaml", "Sao_Paulo", "Sao_Paolo", "did you mean 'America/Sao_Paulo'?"),
        ("instance.yaml", "end: 2008-04-19", "end: 2009-04-19", "is 379 days and the limit is 62"),
        ("instance.yaml", "name:", "format_version: 2\nname:", "reads version 1, not 2"),
    ],
)
def test_bad_files_exit_2_with_place_and_cause(capsys, example, tmp_path, file, old, new, message):
    replace_in(example / file, old, new)
    code, _, err = run(capsys, "solve", f"instance={example}", f"out={tmp_path / 'out'}")
    assert code == 2 and message in err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("stop.second=5", "stop.second: unknown setting; did you mean 'stop.seconds'?"),
        ("+stop.second=5", "stop.second: unknown setting"),
        ("stop.seconds=soon", "stop.seconds: must be a valid number, not 'soon'"),
        ("stop.seconds=-1", "stop.seconds: must be greater than 0"),
        ("rules=lei1347", "did you mean 'lei13475'?"),
        ("rules.max_duty=long", "rules.max_duty: must be a valid integer"),
        ("costs.by_rank.captain.salry=1", "costs.by_rank.captain.salry: unknown setting"),
        ("islands.stj=E4", "islands.stj.0: must be 'E1', 'E2' or 'E3'"),
        ("migration.topology=star", "migration.topology: must be 'ring'"),
        ("seed=1,2", "add -m"),
        ("seed=(", "seed=("),
        ("seed", "write key=value"),
        ("instance=nowhere", "nowhere: no such folder or workbook"),
    ],
)
def test_bad_settings_exit_2(capsys, tmp_path, setting, message):
    code, _, err = run(capsys, "solve", setting, f"out={tmp_path / 'out'}")
    assert code == 2 and message in err


def test_a_member_without_any_legal_roster_exits_3(capsys, example, tmp_path):
    with (example / "activities.csv").open("a") as file:
        file.write("C01,training,2008-04-11 09:00,2008-04-11 17:00\n")
    code, _, err = run(capsys, "solve", f"instance={example}", f"out={tmp_path / 'out'}")
    assert code == 3 and "C01 off_before_rest_ends at 2008-04-12 00:00" in err


def test_a_sweep_goes_on_after_a_job_fails(capsys, example, tmp_path):
    (tmp_path / "roster.csv").write_text(ALL_OFF)
    arguments = f"instance={example}", f"roster={tmp_path / 'roster.csv'}", "rules=nonsense,gerad,lei7183"
    code, out, _ = run(capsys, "check", "-m", *arguments)
    assert code == 2 and "Legal under gerad" in out and "Legal under lei7183" in out


def test_bound_proves_the_examples_optimum(capsys):
    code, out, _ = run(capsys, "bound", "instance=regional-14", "rules=lei7183")
    assert code == 0 and "lower_bound=97319 unfillable_seats=0" in out


def test_a_users_own_instance_folder_is_never_replaced(capsys, example, tmp_path):
    example.rename(tmp_path / "instance")
    code, _, err = run(capsys, "solve", f"instance={tmp_path / 'instance'}", f"out={tmp_path}", "overwrite=true")
    assert code == 2 and "is no run's copy" in err


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("127.0.0.1:{closed}", "the Ray cluster is unreachable: no head answers at 127.0.0.1:"),
        ("127.0.0.1:{web}", "the Ray cluster is unreachable"),
        ("127.0.0.1", "write auto, or the head's host:port"),
        ("127.0.0.1:port", "write auto, or the head's host:port"),
        ("http://127.0.0.1:{web}", "use `ray job submit`"),
    ],
)
@pytest.mark.ray
def test_a_cluster_that_cannot_be_joined_is_named_before_anything_is_written(capsys, tmp_path, address, message):
    with HTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as web:
        Thread(target=web.serve_forever, args=[0.01]).start()
        address = address.format(closed=free_port(), web=web.server_port)
        code, _, err = run(capsys, "solve", f"ray.address={address}", f"out={tmp_path / 'out'}")
        web.shutdown()
    assert code == 2 and f"ray.address={address}: " in err and message in err and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "-m", "seed=range(0,1000000000)"], "more than 10,000 jobs"),
        (["solve", "-m", "seed=range(3,1)"], "stands for no value"),
        (["solve", "-m", "seed=interval(1,3)"], "list the values"),
        (["solve", "experiment=thesys"], "did you mean 'thesis'?"),
        (["solve", "out=nonsense://user:hidden@host/runs?key=hidden"], "nonsense://host/runs: not a URI that pyarrow"),
        (["generate", "out=s3://user:hidden@bucket/x"], "out=s3://bucket/x: this must be a path on this machine"),
        (["compare", "s3://user:hidden@bucket/x", "y"], "s3://bucket/x: this must be a path on this machine"),
        (["summarize"], "name the folder"),
        (["summarize", "nowhere"], "nowhere: holds no run"),
    ],
)
def test_bad_sweeps_and_uris_exit_2_and_show_no_key(capsys, arguments, message):
    code, _, err = run(capsys, *arguments)
    assert code == 2 and message in err and "hidden" not in err
