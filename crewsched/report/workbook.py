"""A roster as a workbook: the grid to read, its rows to edit, totals, the payroll, what is open, and crew lists."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from crewsched.checker.explanations.assumptions import history_assumption
from crewsched.checker.explanations.denials import asked_in_words
from crewsched.checker.explanations.empty_seats import ExplainedSeat
from crewsched.checker.explanations.margins import Totals
from crewsched.checker.objectives.hardships import Hardships
from crewsched.checker.rules.sentences import rank_in_words
from crewsched.instances.rosters import ROSTER_HEADER
from crewsched.model.horizon import Horizon
from crewsched.model.instance import Flight
from crewsched.report.grid import add_grid
from crewsched.report.payroll import add_payroll
from crewsched.report.publication import Publication
from crewsched.report.sheets import add_sheet
from crewsched.storage.solved_under import RULES_COLUMN, rules_column
from crewsched.tables.workbooks import Workbook, new_workbook

FLIGHT_COLUMNS = {"id": 24, "flight": 9, "route": 12, "departure": 17, "arrival": 17}  # with their widths


def write_workbook(path: Path, publication: Publication, empty_seats: Sequence[ExplainedSeat]) -> None:
    with new_workbook(path) as workbook:
        add_grid(workbook, publication)
        _add_rows(workbook, publication)
        _add_totals(workbook, publication)
        add_payroll(workbook, publication)
        _add_empty_seats(workbook, publication, empty_seats)
        _add_denials(workbook, publication)
        _add_crew_lists(workbook, publication)
        _add_basis(workbook, publication)


def _add_rows(workbook: Workbook, publication: Publication) -> None:
    """The sheet `roster`, which is never translated, since it is read back."""
    horizon = publication.view.instance.horizon
    header = [*ROSTER_HEADER, "pinned", "code", RULES_COLUMN]
    sheet = add_sheet(workbook, publication, "roster", header, [16, 11, 24, 13, 9, 12, 18, 18, 8, 8, 18])
    rows = tuple(row for timeline in publication.view.timelines for row in timeline.rows)
    for row, rules in zip(rows, rules_column(rows, publication.rules_cell)):
        texts = row.crew, row.activity, row.flight_id, row.seat, row.origin, row.destination
        times = _time(horizon, row.start), _time(horizon, row.end)
        sheet.append([*texts, *times, 1 if row.is_pinned else "", publication.wording.codes[row.activity], rules])
    sheet.add_filters(len(header))


def _add_totals(workbook: Workbook, publication: Publication) -> None:
    heading = publication.wording.heading
    header = [heading(name) for name in ("member", "base", "rank", *Totals._fields, "cost", "name", *Hardships._fields)]
    sheet = add_sheet(workbook, publication, heading("totals"), header, [16] * len(header), frozen="B2")
    view = publication.view
    for member, totals, account, hardships in zip(
        view.instance.crew, publication.totals, view.accounts, publication.hardships
    ):
        cost = round(sum(account.cost_parts.values()), 2)
        sheet.append([member.id, member.base, member.rank, *totals, cost, member.name, *hardships])


def _add_empty_seats(workbook: Workbook, publication: Publication, seats: Sequence[ExplainedSeat]) -> None:
    instance = publication.view.instance
    wording = publication.wording
    columns = FLIGHT_COLUMNS | {"rank": 14, "cannot_go": 13, "reason": 160}
    sheet = add_sheet(
        workbook, publication, wording.heading("empty seats"), [*map(wording.heading, columns)], columns.values()
    )
    for each in seats:
        flight = _flight_cells(instance.horizon, instance.flight_by_id[each.flight_id])
        rank = rank_in_words(each.seat).in_language(wording.language)
        sheet.append([*flight, rank, int(each.cannot_go), each.why.in_language(wording.language)])


def _add_denials(workbook: Workbook, publication: Publication) -> None:
    wording = publication.wording
    members = publication.view.instance.member_by_id
    columns = {
        "member": 16,
        "name": 24,
        "date": 12,
        "weight": 8,
        "reason": 120,
        "request": 28,
        "until": 12,
        "granted": 10,
    }
    sheet = add_sheet(
        workbook, publication, wording.heading("denied requests"), [*map(wording.heading, columns)], columns.values()
    )
    for each in publication.denials:
        why, asked = (words.in_language(wording.language) for words in (each.why, asked_in_words(each.request)))
        sheet.append(
            [each.crew, members[each.crew].name, each.first, each.weight, why, asked, each.last, round(each.granted, 2)]
        )


def _add_crew_lists(workbook: Workbook, publication: Publication) -> None:
    lists = publication.crew_lists
    heading = publication.wording.heading
    header = [*map(heading, FLIGHT_COLUMNS), *lists.titles]
    sheet = add_sheet(
        workbook,
        publication,
        heading("crew lists"),
        header,
        [*FLIGHT_COLUMNS.values(), *[36] * len(lists.titles)],
        frozen="B2",
    )
    for flight in lists.flights:
        sheet.append([*_flight_cells(publication.view.instance.horizon, flight), *lists.groups(flight)])
    sheet.add_filters(len(header))


def _add_basis(workbook: Workbook, publication: Publication) -> None:
    wording = publication.wording
    sheet = add_sheet(workbook, publication, wording.heading("about the roster"), [wording.heading("note")], [120])
    sheet.append([wording.say("rules", rules=publication.view.rules.name)])
    if assumption := history_assumption(publication.view.instance):
        sheet.append([assumption.in_language(wording.language)])


def _flight_cells(horizon: Horizon, flight: Flight) -> list[object]:
    route = f"{flight.origin}-{flight.destination}"
    return [flight.id, flight.number, route, _time(horizon, flight.departure), _time(horizon, flight.arrival)]


def _time(horizon: Horizon, minute: int) -> datetime | str:
    """A cell cannot hold a UTC offset, so a time that daylight saving repeats is written as text."""
    text = horizon.text(minute)
    moment = datetime.fromisoformat(text)
    return text if moment.tzinfo else moment
