"""How one airline writes its files, as its `instance.yaml` says."""

from collections.abc import Mapping
from dataclasses import dataclass, field

ANY_TABLE = ""
IGNORED = "ignore"  # in place of a column's name


@dataclass(frozen=True)
class Dialect:
    """The keys of its mappings are slugs: normalised forms of the airline's own words."""

    is_month_first: bool | None = None  # None if not stated: then dates are day first, unless that looks wrong
    columns: Mapping[tuple[str, str], str] = field(default_factory=dict)  # the column's name, by table and heading
    codes: Mapping[str, str] = field(default_factory=dict)  # the activity or rank that each code stands for
    ignored: frozenset[str] = frozenset()  # files and sheets
    times: str | None = None  # the timetable's clock, `instance` or `local`; None if not stated

    def column(self, table: str, heading: str) -> str | None:
        return self.columns.get((table, heading)) or self.columns.get((ANY_TABLE, heading))


PLAIN = Dialect()
