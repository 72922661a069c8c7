"""Months of delays, drawn and real."""

import csv
import math
from pathlib import Path

import pytest

from crewsched.cli.main import main

# Two aircraft. T1 lands at REC at 10:00 and leaves at 10:40, as T2 does, which has stood there since the morning.
FLIGHTS = """id,flight,origin,departure,destination,arrival,aircraft
out1,GLO1,SBSV,2021-04-01 09:00,SBRF,2021-04-01 10:00,T1
out2,GLO2,SBSV,2021-04-01 07:30,SBRF,2021-04-01 08:30,T2
back1,GLO3,SBRF,2021-04-01 10:40,SBSV,2021-04-01 11:40,T1
back2,GLO4,SBRF,2021-04-01 10:40,SBSV,2021-04-01 11:40,T2
last,GLO5,SBSV,2021-04-01 12:10,SBMO,2021-04-01 13:00,T2
late,GLO6,SBMO,2021-04-02 02:10,SBSV,2021-04-02 03:00,T3
"""
STAYING = {"ana": "out1 back1", "bia": "out2 back2 last late"}
CHANGING = {"ana": "out1 back2 last late", "bia": "out2 back1"}
VRA_HEADER = "Sigla Empresa;Voo;Origem;Destino;Partida Prevista;Partida Real;Chegada Prevista;Chegada Real"
STILL = [
    "own_delay.mean=0",
    "own_delay.deviation=0",
    "own_delay.long_chance=0",
    "en_route.mean=0",
    "en_route.deviation=0",
]


@pytest.fixture(autouse=True)
def airline(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    Path("in/flights.csv").write_text(FLIGHTS)
    Path("in/crew.csv").write_text("crew,base\nana,SBSV\nbia,SBSV\n")
    for name, lines in {"staying": STAYING, "changing": CHANGING}.items():
        rows = (f"{crew},flight,{each},,\n" for crew, flown in lines.items() for each in flown.split())
        Path(f"{name}.csv").write_text("crew,activity,flight_id,start,end\n" + "".join(rows))


def simulated(*settings):
    assert main(["simulate", "instance=in", "roster=changing.csv", "against=staying.csv", "out=s.csv", *settings]) == 0
    rows = csv.DictReader(Path("s.csv").read_text().splitlines())
    return {(row["roster"].removesuffix(".csv"), row["figure"]): row for row in rows}


def means(rows, roster):
    return {figure: float(row["mean"]) for (name, figure), row in rows.items() if name == roster}


def record(**late):
    """Every flight as scheduled but these, which land so many minutes late."""
    lines = [VRA_HEADER]
    for row in csv.DictReader(FLIGHTS.splitlines()):
        hour, minute = divmod(60 * int(row["arrival"][-5:-3]) + int(row["arrival"][-2:]) + late.get(row["id"], 0), 60)
        times = row["departure"], row["departure"], row["arrival"], f"{row['arrival'][:10]} {hour:02}:{minute:02}"
        lines.append(";".join(["GLO", row["flight"][3:], row["origin"], row["destination"], *times]))
    Path("vra.csv").write_text("\n".join(lines), "utf-8")


def test_a_real_delay_spreads_to_another_aircraft_only_with_a_crew_that_changes():
    """35 late, less 10 to spare, holds back2 for 25. T2's next is 25 late too, and the rest after it has 10."""
    record(out1=35)
    rows = simulated("actual=vra.csv")
    assert means(rows, "changing") == {
        "connections": 1,
        "duties": 0,
        "rests": 1,
        "margins": 2,
        "flights_held": 2,
        "crew_minutes": 25 + 25 + 15,
    }
    assert not any(means(rows, "staying").values())
    assert float(rows["staying", "margins"]["difference"]) == -2


def test_a_real_delay_breaks_a_duty():
    record(last=150)  # bia's duty runs from 07:00 to 13:30, and may last 9 h; ana's begins at 08:30
    assert means(simulated("actual=vra.csv"), "staying")["duties"] == 0
    record(last=151)
    rows = simulated("actual=vra.csv")
    assert (means(rows, "staying")["duties"], means(rows, "changing")["duties"]) == (1, 0)


def test_drawn_delays_break_a_margin_as_often_as_their_distribution_says():
    rows = simulated(*STILL, "months=10000")
    expected = 0.25 * (math.exp(-10 / 17) + math.exp(-100 / 17))
    connections = rows["changing", "connections"]
    assert float(connections["error"]) == pytest.approx(1.96 * math.sqrt(expected * (1 - expected) / 10000), rel=0.1)
    assert abs(float(connections["mean"]) - expected) < 2 * float(connections["error"])


def test_a_seed_repeats_and_all_rosters_meet_the_same_months(capsys):
    assert simulated("seed=5") == simulated("seed=5") != simulated("seed=6")
    assert "fewer margins than changing.csv" in capsys.readouterr().out
    assert main(["simulate", "instance=in", "roster=staying.csv", "against=staying.csv"]) == 0
    assert "break about as many margins: the difference is 0.0 ± 0.0" in capsys.readouterr().out


def test_a_runs_alternatives_are_all_simulated(capsys):
    assert main(["solve", "instance=two-bases", "stop.generations=4", "islands=1", "out=run"]) == 0
    names = [row["id"] for row in csv.DictReader(Path("run/alternatives.csv").read_text().splitlines())]
    assert main(["simulate", "run", "months=20", "out=."]) == 0
    rows = csv.DictReader(Path("simulation.csv").read_text().splitlines())
    assert len(names) > 1 and list(dict.fromkeys(row["roster"] for row in rows)) == names


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text.replace("2021-04", "2021-05"), "real times for only 0 of the 6 flights"),
        (lambda text: text.replace("Chegada Real", "Outra"), "no flight has real times"),
    ],
)
def test_a_record_that_does_not_fit_is_refused(capsys, change, message):
    record()
    Path("vra.csv").write_text(change(Path("vra.csv").read_text("utf-8")), "utf-8")
    assert main(["simulate", "instance=in", "roster=staying.csv", "actual=vra.csv"]) == 2
    assert message in capsys.readouterr().err


def test_cancelled_flights_are_counted_and_taken_as_on_time(capsys):
    record(out1=35)
    Path("vra.csv").write_text(Path("vra.csv").read_text("utf-8").replace("2021-04-01 10:35", "null"), "utf-8")
    assert means(simulated("actual=vra.csv"), "changing")["margins"] == 0
    assert "taken as on time: 1." in capsys.readouterr().out
