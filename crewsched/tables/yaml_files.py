"""YAML files that people edit, and the faults that pydantic finds in their figures."""

import re
from collections.abc import Hashable
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from crewsched.model.errors import InputError
from crewsched.tables.text_files import read_text
from crewsched.tables.vocabulary import suggestion

Model = TypeVar("Model", bound=BaseModel)
DEEPEST_FIGURE = 5  # levels of nesting, reached by a limit in `duty_table` by class of aircraft


class _StrictLoader(yaml.SafeLoader):
    """Refuses a repeated key, which plain YAML resolves by dropping the first."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key.value, str) and key.value in seen:
                raise yaml.MarkedYAMLError(problem=f"'{key.value}' is given twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


# Dates stay text, so that an impossible one is reported under its key.
_StrictLoader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)


def _whole_number(loader: yaml.SafeLoader, node: yaml.ScalarNode) -> int | str:
    """Plain YAML reads 045 as octal."""
    return node.value if re.fullmatch(r"0\d+", node.value) else loader.construct_yaml_int(node)


_StrictLoader.add_constructor("tag:yaml.org,2002:int", _whole_number)


def doubt_about(key: str, number: str) -> str | None:
    """Why a figure, as it was typed, may not be what was meant."""
    if re.fullmatch(r"0\d+", number) and int(number):
        return f"'{number}' starts with a zero; write {int(number)}, or a time as \"H:MM\""
    is_share = re.search("premium|credit|meals|factor", key) and not number.endswith("0")
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", number) and not is_share:
        return f"'{number}' may be a decimal or a thousand; write {number.replace('.', '')}, or else {number}0"
    return None


def _refuse_doubtful_numbers(node: yaml.Node, key: str = "", depth: int = 0) -> None:
    if isinstance(node, yaml.ScalarNode):
        if (
            node.style is None
            and key != "name"
            and not key.startswith("articles")
            and (doubt := doubt_about(key, node.value))
        ):
            raise yaml.MarkedYAMLError(problem=f"{key}: {doubt}", problem_mark=node.start_mark)
    elif depth < DEEPEST_FIGURE:
        for each in node.value:
            if isinstance(each, tuple):
                _refuse_doubtful_numbers(each[1], f"{key}.{each[0].value}".lstrip("."), depth + 1)
            else:
                _refuse_doubtful_numbers(each, key, depth + 1)


class _FilledLoader(_StrictLoader):
    """A loader for figures. Also refuses doubtful numbers, and a key with no value, which YAML reads as null."""

    def construct_document(self, node: yaml.Node) -> Any:
        _refuse_doubtful_numbers(node)
        return super().construct_document(node)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        for key, value in node.value:
            if value.tag == "tag:yaml.org,2002:null" and not value.value:
                problem = f"'{key.value}' is blank; give its figure, or write null to switch it off"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
        return super().construct_mapping(node, deep)


def read_yaml(path: Path, allows_blanks: bool = True, figures_under: str = "") -> dict[str, Any]:
    """Blank values are always refused under the key `figures_under`, whatever `allows_blanks` says."""
    loader = _StrictLoader if allows_blanks else _FilledLoader
    text = "\n".join(line.rstrip() for line in read_text(path).replace("\xa0", " ").splitlines())
    try:
        content = yaml.load(text, loader)
        if isinstance(content, dict) and isinstance(content.get(figures_under), dict):
            root: Any = yaml.compose(text, loader)
            for key, figures in root.value:
                if key.value == figures_under:
                    _FilledLoader("").construct_document(figures)
    except yaml.MarkedYAMLError as error:
        place = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{place}: {error.problem}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path}: not YAML ({error})") from None
    if not isinstance(content, dict | None):
        raise InputError(f"{path}: expected lines of the form 'key: value'")
    return {str(key): value for key, value in (content or {}).items()}


def validated(model: type[Model], figures: object, prefix: str) -> Model:
    try:
        return model.model_validate(figures)
    except ValidationError as error:
        faults = []
        for fault in error.errors():
            key = ".".join(map(str, fault["loc"]))
            if fault["type"] == "extra_forbidden":
                cause = "unknown setting" + suggestion(str(fault["loc"][-1]), model.model_fields)
            elif fault["type"] == "missing":
                cause = "is missing"
            else:
                given = f", not {fault['input']!r}" if key and fault["type"] != "value_error" else ""
                cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "must") + given
            faults.append(f"{(prefix + key).rstrip('.: ')}: {cause}")
        raise InputError("\n".join(faults)) from None
