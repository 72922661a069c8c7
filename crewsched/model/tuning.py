"""The default algorithm's figures. conf/algorithm/hybrid.yaml holds their values, and docs/tuning.md their meaning."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from crewsched.model.config_model import ConfigModel

TARGET = "_target_"
TUNING_MAPS = ("operators", "weights")  # the settings under `algorithm` whose entries a user may add or take out

Share = Annotated[float, Field(gt=0, lt=1, strict=True)]
Figure = Annotated[float, Field(gt=0, le=10**6, strict=True)]
FigureOrZero = Annotated[float, Field(ge=0, le=10**6, strict=True)]
Whole = Annotated[int, Field(gt=0, le=10**6, strict=True)]


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] > ends[1]:
        raise ValueError("must be [least, most], in that order")
    return ends


FigureRange = Annotated[tuple[Figure, Figure], AfterValidator(_rising)]
WholeRange = Annotated[tuple[Whole, Whole], AfterValidator(_rising)]


def _with_target(figures: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(figures.get(TARGET), str):
        raise ValueError(f"needs a {TARGET}, which names the operator's class")
    return figures


# Plain data, so that reading a config imports nothing. The operator's class checks the rest when a search starts.
OperatorFigures = Annotated[dict[str, Any], AfterValidator(_with_target)]


class WeightRange(ConfigModel):
    """The range of the weight on one objective, in shares of the cost of a duty."""

    least: Figure
    most: Figure
    floor: FigureOrZero = 0  # lowest weight of any elite, the cheapest too
    packed_floor: FigureOrZero = 0  # replaces `floor` for a packed crew
    in_aims: bool = True  # if False, only a limit on the objective raises its weight

    @model_validator(mode="after")
    def _is_rising(self) -> Self:
        if self.least > self.most:
            raise ValueError("least must not be above most")
        return self

    def at(self, level: float) -> float:
        """From the least at 0 to the most at 1, on a log scale."""
        return self.least * (self.most / self.least) ** level


class Aims(ConfigModel):
    count: Annotated[Whole, Field(ge=2, le=256)]
    share: Share


class Selection(ConfigModel):
    memory: Figure
    credit: Figure


class FirstPairing(ConfigModel):
    window_days: Annotated[Figure, Field(ge=1)]
    rounds: Whole
    share: Share
    step_rounds: Whole


class Construction(ConfigModel):
    roomy: FirstPairing
    packed: FirstPairing
