"""Rows that belong together, and the columns that tell them apart."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def varying_keys(rows: Sequence[Mapping[str, object]]) -> list[str]:
    return [key for key in rows[0] if len({repr(row[key]) for row in rows}) > 1]


def distinguishing_labels(rows: Sequence[Mapping[str, object]]) -> list[str]:
    """A label for each row, made of its values in the columns that vary."""
    keys = varying_keys(rows)
    return [" ".join(f"{key}={row[key]}" for key in keys) for row in rows]
