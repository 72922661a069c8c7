"""The roster that a re-plan starts from, and what of it must stay."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from crewsched.model.roster import FILLERS, Assignment, Roster


@dataclass(frozen=True)
class Replan:
    initial: Roster
    frozen_until: int = 0
    left_empty: Mapping[tuple[str, str], int] = field(default_factory=dict)  # by flight and rank: seats not to chase

    @cached_property
    def _rows(self) -> Mapping[str, list[Assignment]]:
        rows = defaultdict(list)
        for row in sorted(self.initial, key=lambda row: row.start):
            rows[row.crew].append(row)
        return dict(rows)

    def rows_of(self, name: str) -> list[Assignment]:
        return self._rows.get(name, [])

    def kept_rows(self, name: str) -> list[Assignment]:
        """The pinned and the frozen. Free time that runs on past the frozen days is frozen only up to their end."""
        kept = []
        for row in self.rows_of(name):
            if row.is_pinned:
                kept.append(row)
            elif max(row.start, 0) < self.frozen_until:
                is_divisible = row.activity == "off" or row.activity in FILLERS
                kept.append(replace(row, end=min(row.end, self.frozen_until)) if is_divisible else row)
        return kept
