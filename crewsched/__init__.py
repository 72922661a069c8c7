"""Legal monthly rosters for airline crew. These names are the whole public API; the submodules may change."""

from crewsched.api import Alternative, Result, check, load, solve
from crewsched.model.errors import InputError, NoLegalRosterError, RunFailedError
from crewsched.model.instance import Instance
from crewsched.model.roster import Objectives, Verdict, Violation

__all__ = [
    "Alternative",
    "InputError",
    "Instance",
    "NoLegalRosterError",
    "Objectives",
    "Result",
    "RunFailedError",
    "Verdict",
    "Violation",
    "check",
    "load",
    "solve",
]
