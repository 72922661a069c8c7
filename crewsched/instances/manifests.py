"""`export.json`, which says what an export wrote."""

from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

MANIFEST = "export.json"


class Manifest(BaseModel):
    format_version: int = 1
    alternative: str = ""  # blank if a roster file was exported
    files: dict[str, str] = {}  # the digest of each file, by its path
    set_aside: list[Any] = []
    empty_seats: list[tuple[str, str]] | None = None  # as (flight, rank)


def write_manifest(folder: Path, manifest: Manifest) -> None:
    (folder / MANIFEST).write_text(manifest.model_dump_json(indent=2) + "\n", "utf-8")


def read_manifest(folder: Path) -> Manifest:
    """An empty manifest if the file is missing or damaged: then no file counts as unedited, no seat as empty."""
    try:
        return Manifest.model_validate_json((folder / MANIFEST).read_bytes())
    except (OSError, ValidationError):
        return Manifest()
