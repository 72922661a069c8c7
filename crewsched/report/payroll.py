"""The workbook's sheets on pay: what each member earns, and where the figures come from."""

from typing import Any

from crewsched.checker.pay import fixed_pay, minutes_over_the_week, pay_slip
from crewsched.checker.roster_view import RosterView
from crewsched.checker.timeline import Timeline
from crewsched.model.horizon import HOUR
from crewsched.model.pay import Pay, RankPay
from crewsched.tables.workbooks import cell, new_sheet

REAIS = '"R$" #,##0.00'
HOURS = "0.00"
COLUMNS = {
    "credit_hours": HOURS,
    "guarantee_hours": HOURS,
    "hours_over_week": HOURS,
    "fixed_pay": REAIS,
    "extra_hours": REAIS,
    "night_premium": REAIS,
    "sunday_premium": REAIS,
    "per_diems": REAIS,
    "total_pay": REAIS,
    "hotels": REAIS,
    "tickets": REAIS,
}
NOTES = (
    "hours_over_week is the work beyond the pay set's week (44 h in cct), Monday to Sunday. It is not priced.",
    "total_pay is fixed_pay, extra_hours, both premiums and per_diems. The airline pays hotels and tickets.",
    "The cost in the sheet 'totals' is all of these but fixed_pay.",
)


def add_payroll(workbook: Any, view: RosterView, pay: Pay) -> None:
    header = ["member", "base", "rank", *COLUMNS]
    sheet = new_sheet(workbook, "payroll", header, [16] * len(header), frozen="B2")
    for timeline in view.timelines:
        member = timeline.member
        figures = [cell(sheet, round(figure, 2)) for figure in _figures(timeline, pay.of(member.rank))]
        for made, number_format in zip(figures, COLUMNS.values()):
            made.number_format = number_format
        sheet.append([*(cell(sheet, text) for text in (member.id, member.base, member.rank)), *figures])
    notes = new_sheet(workbook, "about the pay", ["note"], [200])
    for text in (*pay.sources(view.instance.ranks), *NOTES):
        notes.append([cell(notes, text)])


def _figures(timeline: Timeline, rates: RankPay) -> list[float]:
    slip = pay_slip(timeline, rates)
    minutes = slip.credit, slip.guarantee, minutes_over_the_week(timeline, rates)
    fixed = fixed_pay(timeline.horizon, rates)
    earned = [
        round(each, 2) for each in (fixed, slip.extra_hours, slip.night_premium, slip.sunday_premium, slip.per_diems)
    ]
    return [*(each / HOUR for each in minutes), *earned, sum(earned), slip.hotels, slip.tickets]
