"""Words for people, in both of crewsched's languages."""

from collections.abc import Sequence
from typing import NamedTuple


class Phrase(NamedTuple):
    english: str
    portuguese: str

    def in_language(self, language: str) -> str:
        return self.portuguese if language == "pt" else self.english

    def filled(self, **facts: object) -> "Phrase":
        """Replace each `{name}` by that fact. A fact that is a Phrase is inserted in the matching language."""
        both = {name: fact if isinstance(fact, Phrase) else (fact, fact) for name, fact in facts.items()}
        return Phrase(
            self.english.format_map({name: fact[0] for name, fact in both.items()}),
            self.portuguese.format_map({name: fact[1] for name, fact in both.items()}),
        )


def joined(phrases: Sequence[Phrase], separator: str) -> Phrase:
    return Phrase(separator.join(each.english for each in phrases), separator.join(each.portuguese for each in phrases))


def number(value: float, decimals: int = 0) -> Phrase:
    text = f"{value:,.{decimals}f}"
    return Phrase(text, text.translate(str.maketrans(",.", ".,")))
