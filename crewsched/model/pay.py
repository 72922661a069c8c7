"""A pay set: what a month's flying costs in reais."""

from collections.abc import Collection
from itertools import permutations
from typing import Annotated, NamedTuple, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from crewsched.model.config_model import Amount, Clock, ConfigModel, Minutes
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.phrase import Phrase, joined

BREAKFAST = "breakfast"
LEAST_LIKELY_TOTAL = 5 * HOUR  # minutes; a guarantee or a week below this was surely meant as hours
PRICED_FIGURES = {
    "fixed": Phrase("fixed pay", "salário fixo"),
    "hourly": Phrase("hourly pay", "valor da hora"),
    "night_premium": Phrase("the night premium", "adicional noturno"),
    "sunday_premium": Phrase("the Sunday premium", "adicional de domingo"),
    "meal": Phrase("per diems", "diárias"),
    "hotel": Phrase("hotels", "hotéis"),
    "ticket": Phrase("tickets", "passagens"),
    "own_seat": Phrase("seats on own flights", "assentos em voos próprios"),
}


def _not_meant_as_hours(minutes: int) -> int:
    if 0 < minutes < LEAST_LIKELY_TOTAL:
        raise ValueError(f'{minutes} would be minutes; for hours write "{minutes}:00"')
    return minutes


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number; write 0 for none")
    return value


Hours = Annotated[Minutes, AfterValidator(_not_meant_as_hours)]
Reais = Annotated[Amount, BeforeValidator(_not_a_flag)]
Share = Annotated[float, BeforeValidator(_not_a_flag), Field(ge=0, le=5)]


class Meal(NamedTuple):
    opens: Clock
    closes: Clock
    share: Share  # of the figure `meal`
    on_layover: bool

    @property
    def length(self) -> int:
        return (self.closes - self.opens) % DAY or DAY


class OnCallCredit(ConfigModel):
    reserve: Share
    standby: Share


class RankPay(ConfigModel):
    """conf/pay/cct.yaml has the figures, and docs/pay.md their meaning."""

    fixed: Reais
    hourly: Reais
    guarantee: Hours
    on_call_credit: OnCallCredit
    night_utc: tuple[Clock, Clock]
    night_premium: Share
    sunday_premium: Share
    week: Hours
    meal: Reais
    meals: dict[str, Meal]
    hotel_breakfast: Clock | None  # a duty that starts away later than this has had breakfast at the hotel
    hotel: Reais
    ticket: Reais
    own_seat: Reais

    @model_validator(mode="after")
    def _meals_lie_apart(self) -> Self:
        for (name, meal), (other_name, other) in permutations(self.meals.items(), 2):
            if (other.opens - meal.opens) % DAY < meal.length:
                raise ValueError(f"the windows of {name} and {other_name} overlap")
        return self

    def hotel_serves_after(self, name: str) -> int | None:
        """The time of day after which a duty that starts away is not owed this meal."""
        return self.hotel_breakfast if name == BREAKFAST and not self.meals[name].on_layover else None


class Pay(ConfigModel):
    name: str
    default: RankPay
    by_rank: dict[str, RankPay]
    floors: tuple[str, ...]  # the figures that the set takes from the agreement
    guesses: tuple[str, ...]
    own: tuple[str, ...]  # the figures that an airline has changed: `hotel`, or for one rank `hourly.captain`

    def of(self, rank: str) -> RankPay:
        return self.by_rank.get(rank, self.default)

    def sources(self, ranks: Collection[str]) -> Phrase:
        """Which figures are floors, guesses and the airline's own, for crew of these ranks."""

        def changed_for(name: str) -> list[bool]:
            return [name in self.own or f"{name}.{rank}" in self.own for rank in ranks]

        def listed(names: Collection[str], are_own: bool) -> Phrase:
            in_part = Phrase(" for some ranks", " de algumas funções")
            figures = [
                joined([PRICED_FIGURES[name], *[in_part] * (len(set(changed_for(name))) > 1)], "")
                for name in names
                if are_own in changed_for(name)
            ]
            return joined(figures, ", ")

        kinds = (
            (Phrase("Floors of the collective agreement", "Pisos da convenção coletiva"), listed(self.floors, False)),
            (Phrase("Guesses", "Estimativas"), listed(self.guesses, False)),
            (Phrase("The airline's own", "Valores da empresa"), listed(PRICED_FIGURES, True)),
        )
        sentences = [joined(kind, ": ") for kind in kinds if kind[1].english]
        lead = Phrase(f"Money is in reais, by the pay set {self.name}", f"Valores em reais, pela tabela {self.name}")
        return Phrase(*(f"{text}." for text in joined([lead, *sentences], ". ")))
