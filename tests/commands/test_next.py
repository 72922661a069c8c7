"""From one month's roster to the next month's instance."""

import csv
import shutil
from datetime import date, timedelta
from pathlib import Path

import pytest

import crewsched
from crewsched.cli.main import main
from crewsched.model.requests import Request

from processes import summary_in

QUICK = ("stop.generations=1", "islands=1", "alternatives=1")
WEEKLY = """flight,origin,departure,destination,arrival,days
1,REC,07:00,SSA,09:00,1234567
2,SSA,10:00,REC,12:00,1234567
3,REC,20:00,FOR,21:30,1.3.5.7
4,FOR,23:00,REC,00:30,1.3.5.7
"""
ROSTER = "crew,activity,flight_id,start,end\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("weekly.csv").write_text(WEEKLY)


def airline(name, start, end, crew="crew,base\nana,REC\n", head="", **tables):
    Path(name).mkdir()
    Path(name, "instance.yaml").write_text(f"start: {start}\nend: {end}\ntimezone: America/Recife\n{head}")
    for table, text in {"flights": WEEKLY, "crew": crew, **tables}.items():
        Path(name, f"{table}.csv").write_text(text)


def after(name, *flown, out="next", flights="weekly.csv", end=None, overrides=()):
    last = crewsched.load(name).horizon.last - timedelta(3)
    rows = [*(f"ana,flight,{each},,\n" for each in flown), f"ana,off,,{last} 00:00,{last} 12:00\n"]
    Path("flown.csv").write_text(ROSTER + "".join(rows))
    return crewsched.next_instance(
        instance=name, roster="flown.csv", flights=flights, end=end, out=out, overrides=overrides
    )


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def test_three_months_across_a_quarters_end_join_into_a_legal_roster():
    crew = "crew,base,hours_quarter,hours_year,hours_365_days\n"
    crew += "".join(f"C{n},REC,60,60,{880 if n == 0 else 300}\n" for n in range(5))
    activities = (
        "crew,kind,start,end\nC1,vacation,2027-03-25,2027-04-05\nC2,training,2027-04-20 09:00,2027-04-20 17:00\n"
    )
    airline("2", "2027-02-15", "2027-02-28", crew, "history: none\n", activities=activities)
    rows = []
    for month in (2, 3, 4):
        assert main(["solve", f"instance={month}", *["rules=rbac117b"] * (month == 2), *QUICK, f"out=run{month}"]) == 0
        assert (summary_in(Path(f"run{month}"))["rules"], summary_in(Path(f"run{month}"))["uncovered"]) == (
            "rbac117b",
            0,
        )
        shutil.rmtree(str(month))  # the run stands alone
        end = ["end=2027-04-17"] * (month == 3)
        assert main(["next", f"run=run{month}", "flights=weekly.csv", *end, f"out={month + 1}"]) == 0
        rows += rows_of(f"run{month}/roster.csv")
    airline("joined", "2027-02-15", "2027-04-17", crew, "history: none\n", activities=activities)
    joined = crewsched.load("joined")
    verdict = crewsched.check(joined, rows)
    assert (verdict.rules, verdict.violations, verdict.objectives.uncovered) == ("rbac117b", (), 0)

    last = crewsched.load("5")
    april = joined.horizon.at(45)
    for member in last.crew:
        legs = [
            joined.flight_by_id[r["flight_id"]] for r in rows if (r["crew"], r["activity"]) == (member.id, "flight")
        ]
        flown = sum(leg.block for leg in legs) / 60
        in_april = sum(max(0, leg.arrival - max(leg.departure, april)) for leg in legs) / 60
        before = joined.member_by_id[member.id].hours_365_days
        figures = member.hours_quarter, member.hours_year, member.hours_365_days
        assert figures == pytest.approx((in_april, 60 + flown, before + flown))
    assert last.member_by_id["C0"].hours_365_days <= 900
    assert [each.kind for each in last.member_by_id["C2"].activities] == ["training"]
    assert min(leg.flight.departure for member in last.crew for leg in member.past_legs) < -35 * 24 * 60


@pytest.mark.parametrize(("rules", "in_january"), [("rbac117b", 0.5), ("lei7183", 0)])
def test_a_leg_across_the_years_end_is_booked_as_the_rules_book_it(rules, in_january):
    airline("dec", "2027-12-25", "2027-12-31", "crew,base,hours_quarter,hours_year\nana,REC,200,700\n")
    january = after("dec", "3-20271231-REC", "4-20271231-FOR", overrides=[f"rules={rules}"])
    [ana] = january.crew
    assert (ana.hours_quarter, ana.hours_year, ana.hours_365_days) == (in_january, in_january, 703)
    assert january.rules == rules and date(2028, 1, 1) in january.holidays
    [ana] = after("next", "1-20280105-REC", out="february").crew
    assert (ana.hours_year, ana.hours_365_days, ana.start_airport) == (in_january + 2, 705, "SSA")


def test_hours_of_365_days_are_never_too_low_and_are_exact_after_a_year(caplog):
    airline("0", "2027-01-01", "2027-02-28", "crew,base,hours_365_days\nana,REC,500\n", "rules: rbac117b\n")
    made = crewsched.load("0")
    figures = []
    for number in range(8):
        day = f"{made.horizon.first:%Y%m%d}"
        end = made.horizon.last + timedelta(59)
        made = after(str(number), f"1-{day}-REC", f"2-{day}-SSA", out=str(number + 1), end=end)
        figures.append(made.crew[0].hours_365_days)
    assert figures == [504, 508, 512, 516, 520, 524, 24, 24]
    assert caplog.text.count("It is exact from 2028-01-01") == 6


def test_a_history_that_holds_the_month_a_year_ago_is_rolled_off():
    history = "crew,activity,origin,destination,start,end\n"
    history += "".join(f"ana,flight,SSA,REC,{day} 10:00,{day} 12:00\n" for day in ("2026-03-31", "2026-04-01"))
    history += "ana,off,REC,REC,2027-02-26 00:00,2027-03-01 00:00\n"
    airline("march", "2027-03-01", "2027-03-31", "crew,base,hours_365_days\nana,REC,100\n", history=history)
    assert after("march", "1-20270302-REC", "2-20270302-SSA").crew[0].hours_365_days == 102


def test_all_that_is_still_ahead_goes_on_and_a_lapsed_licence_stays_lapsed():
    tables = {
        "activities": "crew,kind,start,end\nana,leave,2027-03-30,2027-04-02\nbia,vacation,2027-07-01,2027-07-30\n"
        "bia,meeting,2027-03-02 09:00,2027-03-02 10:00\n",
        "requests": "crew,date\nana,2027-03-05\nana,2027-04-09\n",
        "expiries": "crew,what,date\nana,medical,2027-06-01\nbia,licence,2027-03-10\n",
        "on_call": "base,rank,kind,start,end,count\nREC,captain,standby,2027-04-20 06:00,2027-04-20 12:00,1\n",
        "conflicts": "crew,other\nana,bia\n",
        "airports": "airport,brief\nSSA,45\n",
    }
    head = "pay: cct\nholidays: [2027-03-26, 2027-04-08]\nhistory: none\n"
    airline("march", "2027-03-01", "2027-03-31", "crew,base\nana,REC\nbia,REC\n", head, **tables)
    april = after("march", "1-20270329-REC")
    ana, bia = april.crew
    text = april.horizon.text
    assert [(each.kind, text(each.end)) for each in ana.activities] == [("leave", "2027-04-03 00:00")]
    assert ana.start_airport == "REC" and [each.day for each in ana.requests] == [8]
    assert [each.day for each in (*ana.expiries, *bia.expiries)] == [61, -22]
    assert [text(each.start) for each in april.on_call] == ["2027-04-20 06:00"]
    assert (april.conflicts, april.airport("SSA").brief, april.pay) == ((("ana", "bia"),), 45, "cct")
    assert april.has_history and not april.starts_rested
    assert {date(2027, 4, 8), date(2027, 4, 21)} <= april.holidays
    assert {"crew": "bia", "kind": "vacation", "start": "2027-07-01 00:00", "end": "2027-07-31 00:00"} in rows_of(
        "next/activities.csv"
    )


def test_the_timetable_is_read_as_the_airline_writes_it_month_after_month():
    own = WEEKLY.replace("flight,origin", "nr,leaves") + "5,REC,14:00,FEN,16:15,6\n"
    Path("own.csv").write_text(own)
    airline(
        "march", "2027-03-01", "2027-03-31", head="columns: {nr: flight, leaves: origin}\ntimes: local\n", flights=own
    )
    after("march", "1-20270302-REC", "2-20270302-SSA", flights="own.csv")
    may = after("next", "1-20270402-REC", out="may", flights="own.csv")
    airline("plain", "2027-05-01", "2027-05-31", flights=f"{WEEKLY}5,REC,14:00,FEN,15:15,6\n")
    assert may.flights == crewsched.load("plain").flights
    assert may == crewsched.load("may")


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("end=2027-03-31", "the next horizon starts on 2027-04-01"),
        ("flights=null", "flights=FILE is required"),
        ("flights=dated.csv", "no flight needs crew between 2027-04-01 and 2027-04-30"),
        ("out=march", "is not empty"),
    ],
)
def test_what_cannot_follow_exits_2_and_writes_nothing(setting, message, capsys):
    airline("march", "2027-03-01", "2027-03-31")
    Path("flown.csv").write_text(f"{ROSTER}ana,flight,1-20270302-REC,,\n")
    Path("dated.csv").write_text("flight,origin,departure,destination,arrival\n1,REC,2027-03-30 07:00,SSA,09:00\n")
    assert main(["next", "instance=march", "roster=flown.csv", "flights=weekly.csv", "out=april", setting]) == 2
    assert message in capsys.readouterr().err and not Path("april").exists()


def test_what_is_left_of_a_request_goes_on_to_the_next_month():
    requests = """crew,date,until,weight,kind,value
ana,2027-03-10,2027-03-20,1,home,
ana,2027-03-29,2027-04-01,4,report_after,09:00
ana,2027-03-20,2027-04-02,1,off_in_a_row,3
ana,2027-03-20,2027-04-05,1,layover,FOR
ana,2027-04-06,2027-04-07,3,off,
"""
    airline("march", "2027-03-01", "2027-03-31", "crew,base,priority\nana,REC,2\n", requests=requests)
    [ana] = after("march").crew
    assert ana.priority == 2 and ana.requests == (
        Request(0, 1, "report_after", 1, 540),
        Request(0, 1, "layover", 5, airport="FOR"),
        Request(5, 3, "off", 2),
    )
