"""The workbook's sheets on pay: what each member earns, and where the figures come from."""

from crewsched.model.phrase import Phrase
from crewsched.report.publication import IN_HOURS, Earnings, Publication
from crewsched.report.sheets import add_sheet
from crewsched.tables.workbooks import Workbook

REAIS = '"R$" #,##0.00'
HOURS = "0.00"
_BEFORE_THE_NAME = Earnings._fields.index("tickets") + 1  # programs may read columns by their position
COLUMNS = ("member", "base", "rank", *Earnings._fields[:_BEFORE_THE_NAME], "name", *Earnings._fields[_BEFORE_THE_NAME:])
NOTES = (
    Phrase(
        "hours_over_week is the work beyond the pay set's week (44 h in cct), Monday to Sunday. It is not priced.",
        "Horas além da semana: o trabalho acima da semana (44 h na cct), de segunda a domingo. Não têm preço.",
    ),
    Phrase(
        "remuneration is fixed_pay and all that is paid by the hour. per_diems are no part of it (Lei 13.475 art. 55).",
        "A remuneração total soma o salário fixo e o que é pago por hora. Diárias não a integram (Lei 13.475 art. 55).",
    ),
    Phrase(
        "total_pay is remuneration and per_diems. The airline pays hotels and tickets.",
        "O total a receber soma a remuneração total e as diárias. A empresa paga hotéis e passagens.",
    ),
    Phrase(
        "The cost in the sheet 'totals' is all of these but fixed_pay.",
        "O custo na aba 'totais' é tudo isso, menos o salário fixo.",
    ),
)


def add_payroll(workbook: Workbook, publication: Publication) -> None:
    """Add the sheets on pay, unless the roster was priced without pay."""
    view = publication.view
    if not view.costs.pay:
        return
    heading = publication.wording.heading
    header = [heading(name) for name in COLUMNS]
    sheet = add_sheet(workbook, publication, heading("payroll"), header, [16] * len(header), frozen="B2")
    hours = workbook.style(num_format=HOURS)
    reais = workbook.style(num_format=REAIS)
    styles = [hours if name in IN_HOURS else reais if name in Earnings._fields else None for name in COLUMNS]
    for member, earnings in zip(view.instance.crew, publication.earnings):
        cells = {
            "member": member.id,
            "base": member.base,
            "rank": member.rank,
            "name": member.name,
        } | earnings._asdict()
        sheet.append([cells[name] for name in COLUMNS], styles)
    notes = add_sheet(workbook, publication, heading("about the pay"), [heading("note")], [200])
    in_both_languages = view.costs.pay.sources(view.instance.ranks)
    for note in (*in_both_languages, *(each.in_language(publication.wording.headings) for each in NOTES)):
        notes.append([note])
