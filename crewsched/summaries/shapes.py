"""As much of summary.json and progress.parquet as the tables rely on."""

from pydantic import BaseModel, ConfigDict


class _Shape(BaseModel):
    model_config = ConfigDict(strict=True, allow_inf_nan=False)


class _Island(_Shape):
    number: int
    stj: str
    crossover: str


class _Event(_Shape):
    kind: str


class _Thesis(_Shape):
    beta1: float


class ProgressRow(_Shape):
    seconds: float
    island: int
    generation: int
    uncovered: int
    cost: float


class Summary(_Shape):
    instance: str
    instance_fingerprint: str = ""
    rules: str
    algorithm: str
    seed: int
    uncovered: int
    cost: float
    balance: float
    crew_used: int
    requests_denied: float
    stopped_by: str
    seconds: float
    thesis: _Thesis = _Thesis(beta1=0)
    islands: list[_Island]
    events: list[_Event] = []
    versions: dict[str, str] = {}
