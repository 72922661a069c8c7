"""YAML files that people edit, and the faults that pydantic finds in their figures."""

from collections.abc import Hashable
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from crewsched.files.grids import read_text
from crewsched.files.vocabulary import suggestion
from crewsched.model.errors import InputError

Model = TypeVar("Model", bound=BaseModel)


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


def read_yaml(path: Path) -> dict[str, Any]:
    text = read_text(path).replace("\xa0", " ")
    try:
        content = yaml.load("\n".join(line.rstrip() for line in text.splitlines()), _StrictLoader)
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
