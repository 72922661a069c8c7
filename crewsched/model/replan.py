"""The roster that a re-plan starts from, and what of it must stay."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from crewsched.model.roster import Assignment, Roster, by_member, frozen_rows


@dataclass(frozen=True)
class Replan:
    initial: Roster
    frozen_until: int = 0
    left_empty: Mapping[tuple[str, str], int] = field(default_factory=dict)  # by flight and rank: seats not to fill

    @cached_property
    def _rows(self) -> Mapping[str, list[Assignment]]:
        return dict(by_member(sorted(self.initial, key=lambda row: row.start)))

    def rows_of(self, name: str) -> list[Assignment]:
        return self._rows.get(name, [])

    def kept_rows(self, name: str) -> list[Assignment]:
        """The member's rows that must stay: those that are pinned or lie in the frozen days."""
        rows = self.rows_of(name)
        return [kept for row in rows for kept in ([row] if row.is_pinned else frozen_rows([row], self.frozen_until))]
