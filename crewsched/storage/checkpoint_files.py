"""A checkpoint as one Parquet file: a JSON head in its metadata, and a row for each flat array of numbers."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crewsched.model.errors import InputError
from crewsched.storage.folders import Folder

CHECKPOINT = "checkpoint.parquet"
FORMAT_VERSION = 3  # `islands/upgrades.py` reads the earlier ones
SIGNATURE_KEY = "recipe"  # the key of the run signature in the head
_HEAD = b"crewsched.checkpoint"
_HEAD_DIGEST = b"crewsched.checkpoint.sha256"
_DIGEST = b"crewsched.arrays.sha256"

Head = dict[str, Any]


def write_checkpoint(folder: Folder, head: Head, arrays: Mapping[str, NDArray[Any]]) -> None:
    import pyarrow
    import pyarrow.parquet

    text = json.dumps({"format_version": FORMAT_VERSION} | head).encode()
    columns: dict[str, list[Any]] = {
        "name": list(arrays),
        "dtype": [array.dtype.str for array in arrays.values()],
        "data": [array.tobytes() for array in arrays.values()],
    }
    kinds = {"name": pyarrow.string(), "dtype": pyarrow.string(), "data": pyarrow.large_binary()}
    metadata = {_HEAD: text, _HEAD_DIGEST: _digest([text]), _DIGEST: _digest(_contents(columns))}
    table = pyarrow.table(columns, pyarrow.schema(kinds, metadata))
    with folder.staged() as staging, (staging / CHECKPOINT).open("wb") as file:
        pyarrow.parquet.write_table(table, file, row_group_size=64, use_dictionary=False, write_statistics=False)


def read_head(folder: Folder) -> Head:
    with _opened(folder) as (_, head):
        return head


def read_checkpoint(folder: Folder) -> tuple[Head, dict[str, NDArray[Any]]]:
    with _opened(folder) as (file, head):
        columns = file.read(use_threads=False).to_pydict()
        metadata = file.schema_arrow.metadata
        # Kernels do not check their indices, so no damaged number may reach them.
        if _digest(_contents(columns)) != metadata[_DIGEST]:
            raise ValueError
        rows = zip(columns["name"], columns["dtype"], columns["data"])
        return head, {name: np.frombuffer(data, kind) for name, kind, data in rows}


def unusable(folder: Folder, cause: str) -> InputError:
    return InputError(f"{folder / CHECKPOINT}: {cause}. Nothing was changed; to start over, choose another out")


@contextmanager
def _opened(folder: Folder) -> Iterator[tuple[Any, Head]]:
    import pyarrow
    import pyarrow.parquet

    with folder.open(CHECKPOINT) as source:
        try:
            file = pyarrow.parquet.ParquetFile(source)
            text = (file.schema_arrow.metadata or {}).get(_HEAD)
            if text is None:
                raise unusable(folder, "this Parquet file is not a crewsched checkpoint")
            head = json.loads(text)
            if head["format_version"] not in range(1, FORMAT_VERSION + 1):
                versions = f"format_version {head['format_version']}, and this crewsched reads up to {FORMAT_VERSION}"
                raise InputError(f"{folder / CHECKPOINT}: {versions}; upgrade it")
            if _digest([text]) != file.schema_arrow.metadata[_HEAD_DIGEST]:
                raise ValueError
            yield file, head
        except InputError:
            raise
        except (pyarrow.ArrowException, OSError, ValueError, KeyError, TypeError, AttributeError):
            raise unusable(folder, "truncated, damaged, or not a checkpoint") from None


def _contents(columns: Mapping[str, list[Any]]) -> list[bytes]:
    return [json.dumps([columns["name"], columns["dtype"]]).encode(), *columns["data"]]


def _digest(parts: Iterable[bytes]) -> bytes:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(len(part).to_bytes(8, "little"))
        digest.update(part)
    return digest.hexdigest().encode()
