"""Words for people, in both of crewsched's languages."""

from collections.abc import Sequence
from typing import NamedTuple


class Phrase(NamedTuple):
    english: str
    portuguese: str


def joined(phrases: Sequence[Phrase], separator: str) -> Phrase:
    return Phrase(separator.join(each.english for each in phrases), separator.join(each.portuguese for each in phrases))


def number(value: float, decimals: int = 0) -> Phrase:
    text = f"{value:,.{decimals}f}"
    return Phrase(text, text.translate(str.maketrans(",.", ".,")))
