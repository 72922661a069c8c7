"""As much of summary.json and progress.parquet as the tables rely on."""

from pydantic import BaseModel


class _Island(BaseModel, strict=True):
    number: int
    stj: str
    crossover: str


class _Event(BaseModel, strict=True):
    kind: str


class _Thesis(BaseModel, strict=True):
    beta1: float


class ProgressRow(BaseModel, strict=True):
    seconds: float
    island: int
    generation: int
    uncovered: int
    cost: float


class Summary(BaseModel, strict=True):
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
