"""A table's rows by column name, with every fault gathered under its file, row and column."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import TypeVar

from crewsched.model.errors import InputError
from crewsched.model.horizon import Horizon
from crewsched.tables import cells
from crewsched.tables.grids import TITLE_ROWS, WORKBOOK_SUFFIXES, Source, known_columns, read_grid
from crewsched.tables.vocabulary import RANKS, Synonyms, misspelling_of, slug, suggestion

SHOWN_FAULTS = 40
LONGEST_IMPLIED_NIGHT = timedelta(hours=16)
SPREADSHEET_ERRORS = re.compile(r"#(N/[AD]|REF!|VALUE!|VALOR!|NAME\?|NOME\?|DIV/0!|N[UÚ]M!|#+)")

T = TypeVar("T")


@dataclass
class Table:
    source: Source
    headings: dict[str, str] = field(default_factory=dict)  # each column as the file spells it
    rows: list["Row"] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def __iter__(self) -> Iterator["Row"]:
        """Yield the rows; once the caller has read them all, raise whatever it found wrong."""
        yield from self.rows
        self.raise_faults()

    def raise_faults(self) -> None:
        if self.faults:
            more = len(self.faults) - SHOWN_FAULTS
            raise InputError("\n".join(self.faults[:SHOWN_FAULTS] + [f"... and {more:,} more"] * (more > 0)))


@dataclass(slots=True)
class Row:
    """A reader that meets a fault records it and returns a stand-in, so that the rest can still be checked."""

    table: Table
    number: int
    values: dict[str, object]  # blank cells are left out
    faulty: bool = False

    def fault(self, column: str, cause: str) -> None:
        headings = self.table.headings
        heading = headings.get(column) or headings.get(f"{column}_time") or column
        self.table.faults.append(
            f"{self.table.source}, {self.table.source.row_name(self.number)}, column '{heading}': {cause}"
        )
        self.faulty = True

    def read(self, column: str, parse: Callable[[object], T], default: T, required: bool = False) -> T:
        if column not in self.values:
            if required:
                self.fault(column, "is empty")
            return default
        try:
            return parse(self.values[column])
        except (ValueError, OverflowError) as error:
            self.fault(column, str(error))
            return default

    def text(self, column: str, required: bool = False) -> str:
        return self.read(column, _as_name, "", required)

    def code(self, column: str, required: bool = False) -> str:
        return self.read(column, _as_code, "", required)

    def listed(self, column: str) -> list[str]:
        return [item.strip() for item in re.split("[|;,]", self.text(column)) if item.strip()]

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
        if word and slug(word) not in choices:
            self.fault(column, f"'{word}' is none of {', '.join(dict.fromkeys(choices.values()))}")
        return choices.get(slug(word), "")

    def known(self, column: str, names: Mapping[str, str], what: str) -> str:
        """`names` maps each name in lower case to its own spelling."""
        name = self.text(column, required=True)
        if name and name.casefold() not in names:
            hint = suggestion(name, names.values()) if len(self.table.faults) < SHOWN_FAULTS else ""
            self.fault(column, f"unknown {what} '{name}'{hint}")
        return names.get(name.casefold(), "")

    def day(self, column: str, horizon: Horizon) -> int:
        moment: cells.Moment | None = self.read(column, cells.as_moment, None, required=True)
        if moment and moment.day is None:
            self.fault(column, "has no date")
        if not moment or moment.day is None:
            return 0
        self._refuse_month_first(column, moment, horizon)
        return (moment.day - horizon.first).days

    def period(self, start: str, end: str, horizon: Horizon) -> tuple[int, int]:
        """The minutes of two moments, of which the second must be the later."""
        faults = len(self.table.faults)
        first = self.moment(start)
        last = self.moment(end)
        if len(self.table.faults) > faults or first.day is None:
            return 0, 0
        if first.clock is None and last.clock is None and last.day == first.day and start == "start":
            first = first._replace(clock=timedelta())
            last = last._replace(clock=timedelta(days=1))
        if last.day is None and first.day and first.clock is not None and last.clock is not None:
            past_midnight = last.clock < first.clock and last.clock + timedelta(1) - first.clock < LONGEST_IMPLIED_NIGHT
            last = last._replace(day=first.day + timedelta(days=past_midnight))
        begins = self._minute(start, first, horizon)
        ends = self._minute(end, last, horizon)
        if ends <= begins and len(self.table.faults) == faults:
            self.fault(end, f"{horizon.text(ends)} is not after the {start}, {horizon.text(begins)}")
        return begins, ends

    def moment(self, name: str) -> cells.Moment:
        """Put a moment together from its own column, its date and time columns, and the row's `date`."""
        is_start = name in ("start", "departure")
        columns = [column for column in (name, f"{name}_time", f"{name}_date") if column in self.values]
        faults = len(self.table.faults)
        parts = [self.read(column, cells.as_moment, cells.Moment(None, None)) for column in columns]
        if is_start and not any(part.day for part in parts):
            parts.append(self.read("date", cells.as_moment, cells.Moment(None, None)))
        dated = next((part for part in parts if part.day), cells.Moment(None, None))
        timed = next((part for part in parts if part.clock is not None), dated)
        if len(self.table.faults) == faults and (not columns or (is_start and not dated.day)):
            self.fault(name, "has a time but no date" if columns else "is empty")
        return dated._replace(clock=timed.clock, offset=timed.offset)

    def _minute(self, column: str, moment: cells.Moment, horizon: Horizon) -> int:
        if moment.day is None or moment.clock is None:
            hint = "; a period that includes a whole day ends at 24:00" if column == "end" else ""
            self.fault(column, f"needs both a date and a time of day{hint}")
            return 0
        self._refuse_month_first(column, moment, horizon)
        local = moment.as_datetime()
        if moment.offset is None:
            earlier, later = (horizon.minute(local.replace(fold=fold)) for fold in (0, 1))
            # Midnight is the start of its day, even on a day whose clock starts at 01:00.
            if earlier != later and not (earlier > later and local.time() == time()):
                change = "comes twice" if earlier < later else "does not exist"
                self.fault(column, f"{local:%Y-%m-%d %H:%M} {change} in {horizon.timezone}; add its UTC offset")
        return horizon.minute(local)

    def _refuse_month_first(self, column: str, moment: cells.Moment, horizon: Horizon) -> None:
        def near(day: date | None) -> bool:
            return day is not None and horizon.date(-1) <= day <= horizon.date(horizon.days)

        if near(moment.if_month_first) and not near(moment.day):
            cause = f"day first it is {moment.day}, outside the horizon, and month first {moment.if_month_first}"
            self.fault(column, f"{cause}; write YYYY-MM-DD")


def rank_named(word: str) -> str:
    return RANKS.get(slug(word), slug(word))


def by_lower_case(names: Iterable[str]) -> dict[str, str]:
    return {name.casefold(): name for name in names}


def read_table(source: Source, columns: Synonyms, required: Sequence[str]) -> Table:
    grid = read_grid(source, columns)
    table = Table(source)
    filled = [index for index, row in enumerate(grid) if any(map(cells.as_text, row))]
    if not grid and source.table is not None:  # an empty list has no way to name its columns
        return table
    if not filled:
        raise InputError(f"{source}: the table is empty; its first row must name the columns {', '.join(required)}")
    may_be_header = filled[: TITLE_ROWS if source.table is None else 1]
    top = max(may_be_header, key=lambda index: known_columns(grid[index], columns))
    header = [cells.as_text(cell) for cell in grid[top]]
    names = _column_names(table, header, top + 1, columns, required)
    for index in filled:
        texts = [cells.as_text(cell) for cell in grid[index]]
        if index <= top or texts == header:
            continue
        row = Row(
            table, index + 1, {name: cell for name, cell, text in zip(names, grid[index], texts) if name and text}
        )
        if any(texts[len(header) :]) and source.path.suffix.lower() not in WORKBOOK_SUFFIXES:
            table.faults.append(f"{source}, row {row.number}: more cells than the header's {len(header)}")
        elif row.values:
            table.rows.append(row)
    return table


def _column_names(table: Table, header: list[str], row: int, columns: Synonyms, required: Sequence[str]) -> list[str]:
    names = []
    place = f"{table.source}, {table.source.row_name(row)}"
    for heading in header:
        name = columns.get(slug(heading), "")
        if "departure" in columns and slug(heading).startswith("need_"):
            name = f"need_{rank_named(slug(heading).removeprefix('need_'))}"
        if name in table.headings:
            table.faults.append(f"{place}: columns '{table.headings[name]}' and '{heading}' both give {name}")
        elif name:
            table.headings[name] = heading
        elif heading:
            table.ignored.append(heading)
        names.append(name)
    misspelt = {misspelling_of(slug(heading), columns): heading for heading in table.ignored}
    for name in dict.fromkeys(columns.values()):
        if {name, f"{name}_time", f"{name}_date"} & table.headings.keys():
            continue
        if name in misspelt and (name in required or not name.endswith(("_time", "_date"))):
            table.faults.append(f"{place}, column '{misspelt[name]}': unknown column; did you mean '{name}'?")
        elif name in required:
            found = ", ".join(filter(None, header))
            table.faults.append(f"{place}: the column '{name}' is missing (found: {found[:200]})")
    table.raise_faults()
    return names


def _as_code(value: object) -> str:
    return cells.as_code(_as_name(value))


def _as_name(value: object) -> str:
    text = cells.as_text(value)
    if SPREADSHEET_ERRORS.fullmatch(text):
        raise ValueError(f"holds the spreadsheet error {text}")
    if not text.isprintable():
        raise ValueError(f"{text!r} holds a control character")
    return text
