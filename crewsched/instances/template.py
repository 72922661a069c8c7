"""A starter workbook: every sheet and column, with a week that can be solved as it is."""

from datetime import date, datetime, timedelta
from pathlib import Path

from crewsched.model.errors import InputError
from crewsched.model.instance import DEFAULT_PAY
from crewsched.tables.workbooks import new_workbook
from crewsched.tables.writing import staged

MONDAY = datetime(2027, 3, 1)
SPARE_ROWS = 300  # formatted as text, so that Excel keeps the zeros of a flight such as 0042


def _at(day: int, hour: float = 0) -> datetime:
    return MONDAY + timedelta(days=day, hours=hour)


SHEETS: dict[str, list[tuple[object, ...]]] = {
    "instance": [
        ("key", "value", "help"),
        ("name", "example", ""),
        ("start", date(2027, 3, 1), "First day"),
        ("end", date(2027, 3, 7), "Last day"),
        ("timezone", "America/Sao_Paulo", "The clock of every time in this workbook"),
        ("times", "", "local: the times in the sheet flights are each on its own airport's clock"),
        ("aircraft_class", "jet", "jet, turboprop or piston; or by fleet, as in ATR: turboprop | default: jet"),
        ("open_end", "no", "yes: crew may be away from base at the end"),
        ("complement", "captain: 1 | first_officer: 1", "Seats of each rank on a flight"),
        ("pay", DEFAULT_PAY, "The pay set that prices rosters in reais, or a .yaml file of your own"),
        ("holidays", "", "Paid like Sundays, as in 2027-03-26 | 2027-04-21. Blank: the nation's and each state's"),
        ("rules", "", "lei13475 (if blank), rbac117b, or a .yaml file of your own"),
        ("history", "", "Fill the sheet history with last month's roster, or write none if everyone starts rested"),
        ("rest_class", "", "For composite and relief crews: each fleet's rest facility, as in A332: 1 | B738: 3"),
        ("wide_bodies", "", "The fleets whose captains have the higher floor of pay, as in A332 | A339"),
    ],
    "flights": [
        (
            "flight",
            "origin",
            "departure",
            "destination",
            "arrival",
            "id",
            "aircraft",
            "fleet",
            "deadhead_only",
            "need_attendant",
            "international",
            "crew_type",
        ),
        *(
            (number, origin, _at(day, hour), destination, _at(day, hour + 1))
            for day in range(5)
            for number, origin, destination, hour in (("0042", "CGH", "SDU", 8), ("0043", "SDU", "CGH", 10))
        ),
    ],
    "crew": [
        (
            "crew",
            "base",
            "rank",
            "also_ranks",
            "fleets",
            "airports",
            "start_airport",
            "hours_quarter",
            "hours_year",
            "hours_365_days",
            "max_hours_month",
            "name",
            "priority",
        ),
        *(
            (f"{letter}{n}", "CGH", rank)
            for letter, rank in (("C", "captain"), ("F", "first_officer"))
            for n in (1, 2, 3)
        ),
    ],
    "activities": [
        ("crew", "kind", "start", "end"),
        ("C1", "training", _at(1, 9), _at(1, 17)),
        ("F3", "vacation", date(2027, 3, 6), date(2027, 3, 7)),
    ],
    "requests": [
        ("crew", "date", "weight", "kind", "until", "value"),
        ("F1", date(2027, 3, 3), 1),
        ("F2", date(2027, 3, 1), 2, "report_after", date(2027, 3, 2), "09:00"),
    ],
    "conflicts": [("crew", "other")],
    "airports": [("airport", "restricted", "overnight_cost", "brief", "min_connection", "timezone", "city", "meal")],
    "on_call": [
        ("base", "rank", "kind", "start", "end", "count"),
        ("CGH", "captain", "reserve", _at(0, 7), _at(0, 12), 1),
    ],
    "expiries": [("crew", "what", "date"), ("C2", "medical", date(2027, 3, 4))],
    "history": [("crew", "activity", "flight_id", "seat", "origin", "destination", "start", "end")],
}


def write_template(out: Path) -> Path:
    path = out if out.suffix.lower() == ".xlsx" else out / "crewsched.xlsx"
    if path.exists():
        raise InputError(f"{path} already exists; choose another out")
    with staged(path.parent) as folder, new_workbook(folder / path.name) as workbook:
        for title, (header, *rows) in SHEETS.items():
            sheet = workbook.sheet(
                title, [str(name) for name in header], [32 if title == "instance" else 17] * len(header)
            )
            for row in rows:
                sheet.append(row)
            for _ in range(SPARE_ROWS if title in ("flights", "crew") else 0):
                sheet.append([""], [workbook.usual[str]])
    return path
