"""From `algorithm.operators` to operators. Only here does crewsched import what a config names."""

import inspect
import pkgutil
import sys
from pathlib import Path

from crewsched.model.errors import InputError
from crewsched.model.settings import Hybrid
from crewsched.model.tuning import TARGET
from crewsched.search.hybrid.operators.base import Operator
from crewsched.search.hybrid.operators.crossover import Crossover
from crewsched.tables.yaml_files import validated

# The search tallies these beside the operators.
CONSTRUCTION = "construction"
MIGRATION = "migration"
CATCH_UP = "catch_up"
REBUILD = "rebuild"


def operators_of(algorithm: Hybrid) -> dict[str, Operator]:
    """By name, and in the order of their names, so that the order in a config changes no result."""
    operators = {}
    for name, figures in sorted(algorithm.operators.items()):
        key = f"algorithm.operators.{name}"
        if name in (CONSTRUCTION, MIGRATION, CATCH_UP, REBUILD):
            raise InputError(f"{key}: summary.json has another use for this name; choose a different one")
        kind = _class_named(figures[TARGET], f"{key}.{TARGET}")
        operator = validated(kind, {field: each for field, each in figures.items() if field != TARGET}, f"{key}.")
        if operator.share and (algorithm.crossover or not isinstance(operator, Crossover)):
            operators[name] = operator
    return operators


def _class_named(target: str, key: str) -> type[Operator]:
    if not target.startswith("crewsched.") and str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))  # last, so that it hides no installed package
    try:
        found = pkgutil.resolve_name(target)
    except Exception as error:  # a module can fail in any way
        raise InputError(f"{key}: cannot import {target}: {type(error).__name__}: {error}") from None
    if not (inspect.isclass(found) and issubclass(found, Operator)) or inspect.isabstract(found):
        raise InputError(f"{key}: {target} must be a subclass of crewsched.operators.Operator, with a method breed")
    return found
