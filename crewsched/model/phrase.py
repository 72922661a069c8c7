"""Words for people, in both of crewsched's languages."""

from typing import NamedTuple


class Phrase(NamedTuple):
    english: str
    portuguese: str
