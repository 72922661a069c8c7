"""The figures by which a roster is valued."""

from typing import Annotated

from pydantic import Field, model_validator

from crewsched.model.config_model import Amount, ConfigModel, Minutes
from crewsched.model.pay import Pay
from crewsched.model.risks import Delays, StrainWeights

EMPTY_SEAT_PRICE = 10_000  # the default of `costs.empty_seat`
SENSIBLE = 10  # a sensible worth is at most this many times the stated one, or that fraction of it
MEMBERS_PER_DAY_OFF = 2  # by default, taking a published day off costs as much as changing this many members


class RankCosts(ConfigModel):
    """One rank's figures in the thesis's cost model."""

    salary: Amount
    guaranteed_hours: Amount
    extra_hour: Amount
    duty_minute: Amount
    reference_duty: Minutes
    deadhead_factor: Amount
    overnight: Amount


class CostFigures(RankCosts):
    """The figures under `costs` in a config."""

    changed_member: Amount
    changed_leg: Amount
    day_off_taken: Amount | None = None  # None: as much as MEMBERS_PER_DAY_OFF changed members
    by_rank: dict[str, RankCosts] = Field(default={})
    # The exchange rate wherever coverage and cost become one score.
    empty_seat: Annotated[float, Field(ge=1, le=1e9)] = EMPTY_SEAT_PRICE

    @model_validator(mode="before")
    @classmethod
    def _ranks_inherit(cls, figures: object) -> object:
        if not isinstance(figures, dict) or not isinstance(figures.get("by_rank"), dict):
            return figures
        common = {name: figures[name] for name in RankCosts.model_fields if name in figures}
        ranks = {rank: common | own if isinstance(own, dict) else own for rank, own in figures["by_rank"].items()}
        return figures | {"by_rank": ranks}

    def of(self, rank: str) -> RankCosts:
        return self.by_rank.get(rank, self)

    @property
    def day_off_price(self) -> float:
        return MEMBERS_PER_DAY_OFF * self.changed_member if self.day_off_taken is None else self.day_off_taken


class Fairness(ConfigModel):
    """The weights in `inequity` of one early work and one night away, where a block hour weighs 1."""

    early: Amount = 4
    away: Amount = 2


class Worths(ConfigModel):
    """The reais that one unit less of each objective is worth, in a run with pay."""

    inequity: Amount = 20  # for each member of the crew
    requests_denied: Amount = 500
    crew_changes: Amount = 150
    delay_risk: Amount = 100
    strain: Amount = 50


# The settings beside `costs` and `pay` by which a roster is valued.
VALUATIONS: dict[str, type[ConfigModel]] = {
    "fairness": Fairness,
    "delays": Delays,
    "strain": StrainWeights,
    "worth": Worths,
}


class Costs(CostFigures):
    pay: Pay | None = None  # with it, the thesis's figures are not used
    fairness: Fairness = Fairness()
    delays: Delays = Delays()
    strain: StrainWeights = StrainWeights()
    worth: Worths = Worths()

    def worths_for(self, members: int) -> dict[str, float]:
        """By objective: the reais that a unit of a roster's figure is worth. Without pay there are none."""
        return dict(self.worth) | {"inequity": self.worth.inequity * members} if self.pay else {}
