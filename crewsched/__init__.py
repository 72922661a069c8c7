"""Legal monthly rosters for airline crew. These names and `crewsched.operators` are the whole public API."""

from crewsched.api import Alternative, Result, check, from_tables, load, next_instance, solve
from crewsched.checker.objectives.declarations import Objectives
from crewsched.checker.verdict import Verdict
from crewsched.model.errors import InputError, NoLegalRosterError, RunFailedError
from crewsched.model.instance import Instance
from crewsched.model.roster import Violation
from crewsched.results.progress import Progress

__all__ = [
    "Alternative",
    "InputError",
    "Instance",
    "NoLegalRosterError",
    "Objectives",
    "Progress",
    "Result",
    "RunFailedError",
    "Verdict",
    "Violation",
    "check",
    "from_tables",
    "load",
    "next_instance",
    "solve",
]
