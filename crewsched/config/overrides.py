"""Overrides as people type them. Hydra parses every value that it can; a path may hold more than its grammar allows."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException
from omegaconf.errors import OmegaConfBaseException

from crewsched.config.likely_figures import refuse_hours
from crewsched.model.errors import InputError
from crewsched.tables.yaml_files import doubt_about

PATH_KEYS = (
    "instance",
    "roster",
    "out",
    "initial",
    "before",
    "after",
    "source",
    "crew",
    "run",
    "previous",
    "against",
    "actual",
)
REMOVE = "~"
_SWEEP_FUNCTION = re.compile(r"(choice|glob|interval|range|shuffle|sort|tag)\(.*\)")


def keyed(overrides: Iterable[str]) -> dict[str, str]:
    """The overrides by key; the last for a key wins. Every key exists, so `+` and `++` change nothing."""
    given: dict[str, str] = {}
    for key, value in map(split, overrides):
        name = key.lstrip("+")
        given.pop(name.removeprefix(REMOVE) if name.startswith(REMOVE) else REMOVE + name, None)
        given[name] = value
    return given


def split(override: str) -> tuple[str, str]:
    key, equals, value = override.partition("=")
    if not key.strip() or not (equals or key.startswith(REMOVE)):
        raise InputError(f"'{override}' is not a setting: write key=value, in quotes if it holds a space")
    return key.strip(), value


def unquoted(value: str) -> str:
    return value[1:-1] if len(value) > 1 and value[0] == value[-1] and value[0] in "'\"" else value


def calls_a_sweep(value: str) -> bool:
    return bool(_SWEEP_FUNCTION.fullmatch(value)) and not os.path.lexists(value)


def path_in(key: str, value: str) -> str | None:
    """A path for OmegaConf to resolve. One that exists is literal; in others, only Hydra's syntax is special."""
    text = unquoted(value)
    if os.path.lexists(os.path.expanduser(text)):  # noqa: PTH111, since Path.expanduser raises on `~nobody`
        return as_text(text)
    if calls_a_sweep(value):
        raise InputError(f"{key}={value}: add -m to run each value")
    if value == "null":
        return None
    if text != value:
        return text
    return text.replace("\\${", "/${") if os.sep == "\\" else re.sub(r"\\([ ,=:()\[\]])", r"\1", text)


def literal_path(path: str) -> str:
    """Quote a path that a program gives, so that no part of it is read as Hydra's syntax."""
    return f"'{path if os.path.lexists(path) else as_text(path)}'"


def as_text(text: str) -> str:
    """Escape `${`, which OmegaConf would take for an interpolation."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)


def refuse_unlikely(key: str, value: str) -> None:
    """Refuse a figure that is blank or likely to be misread, such as hours that would be taken for minutes."""
    group, _, name = key.partition(".")
    is_figure = group in ("rules", "costs", "pay") or key in ("limits.cost", "limits.change_cost")
    if not (name and is_figure) or name.startswith(("name", "articles")):
        return
    if not value.strip():
        raise InputError(f"{key}: is blank; give its figure{', or null to switch it off' * (group == 'rules')}")
    for number in re.split(r"[\[\]{}(),\s]+|(?<=[a-z]):", value):
        if doubt := doubt_about(key, number):
            raise InputError(f"{key}: {doubt}")
    if group in ("rules", "pay"):
        refuse_hours(f"{group}.", name, parsed(f"{key}={value}").value())


@lru_cache(maxsize=1024)  # the jobs of a sweep repeat most of their overrides
def parsed(override: str) -> Override:
    with hydra_faults(f"{override}: "):
        return _parser().parse_override(override)


@cache
def _parser() -> OverridesParser:
    return OverridesParser.create()


@contextmanager
def hydra_faults(place: str = "") -> Iterator[None]:
    try:
        yield
    except (HydraException, OmegaConfBaseException) as error:
        cause = str(error).splitlines()[0] if str(error) else str(error.__cause__)
        raise InputError(f"{place}{cause}") from None
