"""The sheets of an export's workbook, each with the rule set and assumptions in its footer."""

from collections.abc import Iterable, Sequence

from crewsched.report.publication import Publication
from crewsched.tables.workbooks import Sheet, Workbook

DRAFT_COLOUR = "#B00020"
DRAFT_WIDTH = 50  # characters
LONGEST_FOOTER = 250  # characters, within Excel's limit


def add_sheet(
    workbook: Workbook,
    publication: Publication,
    title: str,
    header: Sequence[str],
    widths: Iterable[float],
    frozen: str = "A2",
) -> Sheet:
    """A draft's mark follows the last heading, so that every row and column stays where programs expect it."""
    marks = [publication.draft] if publication.draft else []
    sheet = workbook.sheet(title, [*header, *marks], [*widths, *[DRAFT_WIDTH] * len(marks)], frozen)
    zone = publication.wording.say("times", zone=publication.view.instance.horizon.timezone)
    sheet.page.set_header(f"&L{zone}&R{publication.draft}")
    # An ampersand starts a code, and so does a digit after the size of the font.
    sheet.page.set_footer(f"&L&8 {publication.basis.replace('&', '+')}"[:LONGEST_FOOTER])
    if marks:
        sheet.page.set_tab_color(DRAFT_COLOUR)
    return sheet
