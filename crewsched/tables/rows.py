"""A table's rows by column name, with every fault gathered under its file, row and column."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeVar

from crewsched.model.dialect import PLAIN, Dialect
from crewsched.model.errors import InputError
from crewsched.model.instance import KINDS_IN_PORTUGUESE
from crewsched.model.requests import REQUESTS_IN_PORTUGUESE
from crewsched.tables import cells
from crewsched.tables.grids import Source
from crewsched.tables.moments import MonthFirstError
from crewsched.tables.names import Codes, Names
from crewsched.tables.sheets import UNCALCULATED
from crewsched.tables.vocabulary import RANKS, Synonyms, slug, suggestion

SHOWN_FAULTS = 40
LONGEST_NAME = 1000
SPREADSHEET_ERRORS = re.compile(r"#(N/[AD]|REF!|VALUE!|VALOR!|NAME\?|NOME\?|DIV/0!|N[UÚ]M!|#+)")
SAY_MONTH_FIRST = "if the dates are month first, add date_order: month_first to instance.yaml"

T = TypeVar("T")


@dataclass
class Table:
    source: Source
    dialect: Dialect = PLAIN
    headings: dict[str, str] = field(default_factory=dict)  # each column as the file spells it
    rows: list["Row"] = field(default_factory=list)
    ignored: dict[str, set[str]] = field(default_factory=dict)  # some texts of each unused column, by its heading
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    doubts: defaultdict[str, list[int]] = field(default_factory=lambda: defaultdict(list))  # row numbers, by warning
    # Faults for dates that look swapped, by Moment.form. A date of that form with a day above 12 cancels them.
    swapped_dates: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    unswapped_forms: set[str] = field(default_factory=set)
    date_forms: set[str] = field(default_factory=set)

    def __iter__(self) -> Iterator["Row"]:
        """Yield the rows; once the caller has read them all, raise whatever it found wrong."""
        yield from self.rows
        self.raise_faults()

    def raise_faults(self) -> None:
        # A spreadsheet that swaps day and month leaves the dates that it cannot swap as text, so text is the sign.
        faults = self._first_swapped() if "text" in self.date_forms else []
        faults += dict.fromkeys(self.faults)
        if faults:
            more = len(faults) - SHOWN_FAULTS
            raise InputError("\n".join(faults[:SHOWN_FAULTS] + [f"... and {more:,} more"] * (more > 0)))

    def _first_swapped(self) -> list[str]:
        return [own[0] for form, own in self.swapped_dates.items() if form not in self.unswapped_forms]

    def all_notes(self) -> Iterator[str]:
        if self.ignored:
            yield f"{self.source}: columns not used: {', '.join(heading[:60] for heading in self.ignored)}"
        yield from self.notes
        yield from self._first_swapped()
        for doubt, numbers in self.doubts.items():
            others = len(set(numbers)) - 1
            yield f"{self.source}, {self.source.row_name(numbers[0])}{f' and {others:,} more' * (others > 0)}: {doubt}"


@dataclass(slots=True)
class Row:
    """A reader that meets a fault records it and returns a stand-in, so that the rest can still be checked."""

    table: Table
    number: int
    values: dict[str, object]  # blank cells are left out
    faulty: bool = False

    def place(self, column: str) -> str:
        headings = self.table.headings
        heading = headings.get(column) or headings.get(f"{column}_time") or headings.get(f"{column}_date") or column
        return f"{self.table.source}, {self.table.source.row_name(self.number)}, column '{heading}'"

    def fault(self, column: str, cause: str) -> None:
        self.table.faults.append(f"{self.place(column)}: {cause}")
        self.faulty = True

    def doubt(self, text: str) -> None:
        """Record a warning about this row. Rows with the same warning share one note."""
        self.table.doubts[text].append(self.number)

    def read(self, column: str, parse: Callable[[object], T], default: T, required: bool = False) -> T:
        if column not in self.values:
            if required:
                self.fault(column, "is empty")
            return default
        try:
            if self.values[column] == UNCALCULATED:
                raise ValueError("holds a formula with no saved value; open the workbook in a spreadsheet and save it")
            return parse(self.values[column])
        except MonthFirstError as error:
            if self.table.dialect.is_month_first is None:
                raise InputError(f"{self.place(column)}: {error}; {SAY_MONTH_FIRST}") from None
            self.fault(column, str(error))
        except (ValueError, OverflowError) as error:
            self.fault(column, str(error))
        return default

    def text(self, column: str, required: bool = False) -> str:
        return self.read(column, _as_name, "", required)

    def code(self, column: str, required: bool = False) -> str:
        return self.read(column, _as_code, "", required)

    def listed(self, column: str) -> list[str]:
        return [item.strip() for item in re.split("[|;,]", self.text(column)) if item.strip()]

    def codes(self, column: str, known: Codes) -> list[str]:
        """The codes in a cell's list, which slashes or spaces may divide too."""
        items = [item.upper() for item in self.listed(column)]
        return [known[code] for item in items for code in _divided(item, known)]

    def rank(self, word: str) -> str:
        return rank_named(self.table.dialect.codes.get(slug(word), word))

    def flag(self, column: str) -> bool:
        return self.read(column, cells.as_flag, False)

    def amount(self, column: str, most: float, parse: Callable[[object], float] = cells.as_number) -> float | None:
        amount: float | None = self.read(column, parse, None)
        if amount is not None and not 0 <= amount <= most:
            self.fault(column, f"{amount:g} is outside 0 to {most:,.0f}")
            return None
        return amount

    def whole(self, column: str, most: int, parse: Callable[[object], float] = cells.as_number) -> int | None:
        amount = self.amount(column, most, parse)
        if amount is not None and abs(amount - round(amount)) > 1e-6:
            self.fault(column, f"{amount:g} is not a whole number")
        return None if amount is None else round(amount)

    def choice(self, column: str, choices: Synonyms) -> str:
        word = self.text(column, required=True)
        own = self.table.dialect.codes.get(slug(word), "")
        meant = choices.get(own) or choices.get(slug(word), "")
        if word and not meant:
            names = dict.fromkeys(choices.values())
            translated = KINDS_IN_PORTUGUESE | REQUESTS_IN_PORTUGUESE
            listed = (f"{name} ({translated[name]})" if name in translated else name for name in names)
            self.fault(column, f"'{word}' is none of {', '.join(listed)}; codes in instance.yaml can say what it means")
        return meant

    def known(self, column: str, names: Names, what: str) -> str:
        name = self.text(column, required=True)
        found = names.find(name)
        if name and not found:
            hint = suggestion(name, names.by_lower_case.values()) if len(self.table.faults) < SHOWN_FAULTS else ""
            self.fault(column, f"unknown {what} '{name}'{hint}")
        return found or ""


def rank_named(word: str) -> str:
    return RANKS.get(slug(word), slug(word))


def _divided(item: str, known: Codes) -> list[str]:
    pieces = [piece for piece in re.split(r"\s+E\s+|[/+\s]+", item) if piece]
    return pieces if item not in known and any(piece in known for piece in pieces) else [item]


def _as_code(value: object) -> str:
    return _code_in(cells.as_text(value))


def _as_name(value: object) -> str:
    return _name_in(cells.as_text(value))


@lru_cache(maxsize=cells.TEXTS_REMEMBERED)
def _code_in(text: str) -> str:
    return cells.as_code(_name_in(text))


@lru_cache(maxsize=cells.TEXTS_REMEMBERED)
def _name_in(text: str) -> str:
    if SPREADSHEET_ERRORS.fullmatch(text):
        raise ValueError(f"holds the spreadsheet error {text}")
    if len(text) > LONGEST_NAME:
        raise ValueError(f"holds {len(text):,} characters; the limit is {LONGEST_NAME:,}")
    if not text.isprintable():
        raise ValueError(f"{text!r} holds a control character")
    return text
