"""A pay set: what a month's flying costs in reais."""

from collections.abc import Collection
from itertools import permutations
from typing import Annotated, NamedTuple, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from crewsched.model.config_model import Amount, Clock, ConfigModel, Minutes
from crewsched.model.horizon import DAY, HOUR
from crewsched.model.instance import Instance, Member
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
# What the law owes to crew without giving a rate.
UNRATED_FIGURES = {
    "ground_time": Phrase("ground time between legs", "tempo em solo entre etapas"),
    "simulator": Phrase("simulator time", "tempo de simulador"),
    "weekly_rest": Phrase("paid weekly rest", "descanso semanal remunerado"),
}
_LEFT_OUT = Phrase(
    "Totals leave out what is owed but has no rate in the pay set: {figures}",
    "Os totais não incluem o que é devido mas não tem valor na tabela: {figures}",
)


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
Fleet = Annotated[str, BeforeValidator(lambda fleet: str(fleet).upper())]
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
    # The defaults below are for a stored run that predates the figure.
    wide_body_hourly: Reais = 0  # a floor on `hourly`
    hourly_by_fleet: dict[Fleet, Reais] = Field(default={})
    ground_time: Share = 0  # of `hourly`, for each hour between two legs of a duty
    simulator: Share = 0  # of `hourly`, for each hour of training
    weekly_rest: Share = 0  # of all that is paid by the hour

    @model_validator(mode="after")
    def _meals_lie_apart(self) -> Self:
        for (name, meal), (other_name, other) in permutations(self.meals.items(), 2):
            if (other.opens - meal.opens) % DAY < meal.length:
                raise ValueError(f"the windows of {name} and {other_name} overlap")
        return self

    def hourly_of(self, instance: Instance, member: Member) -> float:
        """The highest hourly pay among the fleets that the member may fly."""
        return max(
            (
                max(
                    self.hourly_by_fleet.get(fleet, self.hourly),
                    self.wide_body_hourly * (fleet in instance.wide_bodies),
                )
                for fleet in instance.fleets_of(member)
            ),
            default=self.hourly,
        )

    def meal_at(self, instance: Instance, airport: str) -> float:
        own = instance.airport(airport).meal
        return self.meal if own is None else own

    def hotel_serves_after(self, name: str) -> int | None:
        """The time of day after which a duty that starts away is not owed this meal."""
        return self.hotel_breakfast if name == BREAKFAST and not self.meals[name].on_layover else None


class Pay(ConfigModel):
    name: str
    agreement: str = "2024/25"  # the years of the collective agreement that has the floors
    default: RankPay
    by_rank: dict[str, RankPay]
    floors: tuple[str, ...]  # the figures that the set takes from the agreement
    guesses: tuple[str, ...]
    own: tuple[str, ...]  # the figures that an airline has changed: `hotel`, or for one rank `hourly.captain`

    def of(self, rank: str) -> RankPay:
        return self.by_rank.get(rank, self.default)

    def left_out(self, ranks: Collection[str]) -> Phrase | None:
        """What any total of pay leaves out for crew of these ranks, as a sentence without its full stop."""
        unpriced = [
            words for name, words in UNRATED_FIGURES.items() if not all(getattr(self.of(r), name) for r in ranks)
        ]
        return _LEFT_OUT.filled(figures=joined(unpriced, ", ")) if unpriced else None

    def sources(self, ranks: Collection[str]) -> Phrase:
        """Which figures are floors, guesses and the airline's own for crew of these ranks, and what is left out."""
        words = PRICED_FIGURES | UNRATED_FIGURES | {"hourly_by_fleet": Phrase("hourly pay by fleet", "hora por frota")}

        def changed_for(name: str) -> list[bool]:
            return [name in self.own or f"{name}.{rank}" in self.own for rank in ranks]

        def listed(names: Collection[str], are_own: bool) -> Phrase:
            in_part = Phrase(" for some ranks", " de algumas funções")
            figures = [
                joined([words[name], *[in_part] * (len(set(changed_for(name))) > 1)], "")
                for name in names
                if are_own in changed_for(name)
            ]
            return joined(figures, ", ")

        floors = Phrase("Floors of the collective agreement {years}", "Pisos da convenção coletiva {years}")
        kinds = (
            (floors.filled(years=self.agreement), listed(self.floors, False)),
            (Phrase("Guesses", "Estimativas"), listed(self.guesses, False)),
            (Phrase("The airline's own", "Valores da empresa"), listed(words, True)),
        )
        sentences = [joined(kind, ": ") for kind in kinds if kind[1].english]
        sentences += filter(None, [self.left_out(ranks)])
        lead = Phrase(f"Money is in reais, by the pay set {self.name}", f"Valores em reais, pela tabela {self.name}")
        return Phrase(*(f"{text}." for text in joined([lead, *sentences], ". ")))
