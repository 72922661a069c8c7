"""How a run searches. conf/ holds the defaults, and docs/commands.md the meaning of each."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from crewsched.model.config_model import Amount, ConfigModel
from crewsched.model.tuning import Aims, Construction, OperatorFigures, Selection, WeightRange

STJS = ("E1", "E2", "E3")
CROSSOVERS = ("CS-MP", "CP-MP", "CA-MP", "CA-UP")
MAX_ISLANDS = 256

Positive = Annotated[int, Field(gt=0, le=10**12, strict=True)]
Seconds = Annotated[float, Field(gt=0, le=10**7, strict=True)]
Most = Annotated[float, Field(ge=0, le=1e15, strict=True)] | None
Language = Annotated[Literal["en", "pt"], BeforeValidator(lambda value: str(value).lower()[:2])]
History = Literal["none"] | None  # `none` vouches that there is no history to give


def _names(value: object) -> object:
    names = [value] if isinstance(value, str) else value
    return [str(name).upper().removeprefix("STJ-") for name in names] if isinstance(names, list) else names


class Stop(ConfigModel):
    seconds: Seconds | None
    generations: Positive | None
    stagnation: Positive | None
    gap: Annotated[float, Field(ge=0, lt=1, strict=True)] | None = None


class Algorithm(ConfigModel):
    name: Literal["hybrid", "thesis"]
    population: Annotated[int, Field(ge=2, le=10_000)]
    max_duties: Positive
    mutation: Annotated[float, Field(ge=0, le=1)] = 0.0  # this and the next two: only for `algorithm=thesis`
    local_search: bool = True
    free_day: Amount = 0.0
    crossover: bool = True  # only for `algorithm=hybrid`


class Hybrid(Algorithm):
    operators: dict[str, OperatorFigures]
    selector: Selection
    weights: dict[str, WeightRange]  # by objective
    aims: Aims
    construction: Construction


def _of_its_kind(figures: object) -> object:
    """Each algorithm passes over the figures of the other."""
    if not isinstance(figures, dict):
        return figures
    if figures.get("name") == "hybrid":
        return Hybrid.model_validate(figures)
    hybrids = Hybrid.model_fields.keys() - Algorithm.model_fields.keys()
    return {key: value for key, value in figures.items() if key not in hybrids}


class Islands(ConfigModel):
    count: Annotated[Positive, Field(le=MAX_ISLANDS)] | None
    stj: Annotated[tuple[Literal["E1", "E2", "E3"], ...], BeforeValidator(_names), Field(min_length=1)]
    crossover: Annotated[
        tuple[Literal["CS-MP", "CP-MP", "CA-MP", "CA-UP"], ...], BeforeValidator(_names), Field(min_length=1)
    ]


class Migration(ConfigModel):
    topology: Literal["ring", "full", "random", "none"]
    size: Positive
    seconds: Seconds | None  # None: chosen by the size of the instance
    generations: Positive


class Recommend(ConfigModel):
    within: Annotated[float, Field(ge=0, le=1)] | None = None  # a share of the least cost; None: depends on pay


class Ray(ConfigModel):
    address: str | None
    min_cpus: Annotated[Positive, Field(le=100_000)] = 1
    wait_seconds: Annotated[float, Field(ge=0, le=10**7, strict=True)] = 600


class Checkpoints(ConfigModel):
    seconds: Seconds


class Judging(ConfigModel):
    """The settings that apply to judging a roster as well as to searching."""

    on_conflict: Literal["fail", "set_aside"] = "fail"
    language: Language = "en"
    derive_days_off: bool = False
    history: History = None


class Settings(Judging):
    seed: Annotated[int, Field(ge=0, lt=2**63, strict=True)]
    cores: Annotated[Positive, Field(le=MAX_ISLANDS)] | None
    overwrite: bool
    resume: bool
    freeze_before: Annotated[str | None, BeforeValidator(lambda value: value and str(value))]
    fill_empty: bool
    next_month: Literal["timetable", "weekly", "ignore"]
    alternatives: Annotated[Positive, Field(le=100)]
    recommend: Recommend
    limits: dict[str, Most]  # by objective
    stop: Stop
    algorithm: Annotated[Algorithm, BeforeValidator(_of_its_kind)]
    islands: Islands
    migration: Migration
    ray: Ray
    checkpoint: Checkpoints

    @property
    def given_limits(self) -> dict[str, float]:
        return {name: most for name, most in self.limits.items() if most is not None}
