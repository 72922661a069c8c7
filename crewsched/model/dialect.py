"""How one airline writes its files, as its `instance.yaml` says."""

from collections.abc import Mapping
from dataclasses import dataclass, field

ANY_TABLE = ""
IGNORED = "ignore"  # in place of a column's name


@dataclass(frozen=True)
class Dialect:
    """Its keys are slugs."""

    is_month_first: bool | None = None  # none if it does not say: then dates are day first, unless that looks wrong
    columns: Mapping[tuple[str, str], str] = field(default_factory=dict)  # by table and heading
    codes: Mapping[str, str] = field(default_factory=dict)  # each one's activity or rank
    ignored: frozenset[str] = frozenset()  # files and sheets
    times: str | None = None  # the timetable's clock, `instance` or `local`; none if it does not say

    def column(self, table: str, heading: str) -> str | None:
        return self.columns.get((table, heading)) or self.columns.get((ANY_TABLE, heading))


PLAIN = Dialect()
