"""As much of summary.json and progress.parquet as the tables rely on."""

from typing import Any

from pydantic import BaseModel, ConfigDict, create_model

from crewsched.checker.objectives.declarations import FORMAT_1, OBJECTIVES


class _Shape(BaseModel):
    model_config = ConfigDict(strict=True, allow_inf_nan=False)


class _Tally(_Shape):
    tries: int
    gains: int
    seconds: float | None = None
    gained: float | None = None


class _Island(_Shape):
    number: int
    stj: str
    crossover: str
    operators: dict[str, _Tally] = {}


class _Event(_Shape):
    kind: str


class _SetAside(_Shape):
    crew: str


class _Thesis(_Shape):
    beta1: float


class ProgressRow(_Shape):
    seconds: float
    island: int
    generation: int
    uncovered: int
    cost: float


class _Run(_Shape):
    instance: str
    instance_fingerprint: str = ""
    rules: str
    algorithm: str
    seed: int
    stopped_by: str
    seconds: float
    thesis: _Thesis = _Thesis(beta1=0)
    islands: list[_Island]
    events: list[_Event] = []
    set_aside: list[_SetAside] = []
    versions: dict[str, str] = {}


# A run that is older than an objective lacks it.
_FIGURES: dict[str, Any] = {
    each.name: (type(each.default), ... if each.name in FORMAT_1 and not each.is_minor else each.default)
    for each in OBJECTIVES
}
Summary = create_model("Summary", __base__=_Run, **_FIGURES)
