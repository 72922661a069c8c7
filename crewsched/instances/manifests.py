"""`export.json`, which says what an export wrote."""

from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

MANIFEST = "export.json"


class Manifest(BaseModel):
    format_version: int = 1
    alternative: str = ""  # none for a roster file
    files: dict[str, str] = {}  # each one's digest
    set_aside: list[Any] = []
    empty_seats: list[tuple[str, str]] | None = None  # each one's flight and rank


def write_manifest(folder: Path, manifest: Manifest) -> None:
    (folder / MANIFEST).write_text(manifest.model_dump_json(indent=2) + "\n", "utf-8")


def read_manifest(folder: Path) -> Manifest:
    """Blank if it is missing or damaged: then no file counts as untouched, and no seat as known to be empty."""
    try:
        return Manifest.model_validate_json((folder / MANIFEST).read_bytes())
    except (OSError, ValidationError):
        return Manifest()
