"""Which files in a run's folder are the run's own, and how they are replaced without touching a user's work.

A run lists the digest of each file that it writes. New files are first written whole to INCOMING, and then moved into
place one by one. If that is cut short, the next command finishes it.
"""

import hashlib
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from pydantic import BaseModel, ValidationError

from crewsched.instances.carried import LOGBOOKS, TIMETABLE_FORM
from crewsched.model.errors import InputError
from crewsched.storage.checkpoint_files import CHECKPOINT
from crewsched.storage.folders import INCOMING, KEPT_PREFIX, Folder
from crewsched.tables.vocabulary import TABLES, slug
from crewsched.tables.writing import STAGING_PREFIX

RECORD = ".written.json"
SUMMARY = "summary.json"
PAGE = "report.html"
RUN_FILES = (
    "alternatives",
    "alternatives.csv",
    "roster.csv",
    "uncovered.csv",
    "denied.csv",
    "hardships.csv",
    "shortfall.csv",
    "set_aside.csv",
    "frozen_violations.csv",
    "config.yaml",
    "instance",
    PAGE,
    "progress.parquet",
    SUMMARY,
)


class Record(BaseModel):
    format_version: int = 1
    files: dict[str, str] = {}  # the digest of each file, by its path


def write_record(folder: Path) -> None:
    """Record the digests of the run's files in this folder, all of which have just been written."""
    files = {file.relative_to(folder).as_posix(): file for file in sorted(folder.rglob("*")) if file.is_file()}
    digests = {name: _digest(file.read_bytes()) for name, file in files.items() if _is_a_runs(name)}
    (folder / RECORD).write_text(Record(files=digests).model_dump_json(indent=2) + "\n", "utf-8")


def edited_files(folder: Folder) -> list[str]:
    """The files that the run wrote, and that have changed since."""
    written = _recorded(folder)
    return [name for name in _runs_files(folder) if name in written and _digest_of(folder, name) != written[name]]


def is_as_written(folder: Folder, name: str) -> bool:
    return _digest_of(folder, name) == _recorded(folder).get(name)


@contextmanager
def incoming(out: Folder) -> Iterator[Path]:
    """A folder to write a whole run in, for `move_in`. Nothing else in `out` changes yet."""
    try:
        with (out / INCOMING).staged(last=RECORD) as folder:
            yield folder
            write_record(folder)
        out.refuse_open_files(RUN_FILES)
    except InputError as error:
        out.remove_folder(INCOMING)
        raise InputError(str(error).replace(str(out / INCOMING), str(out))) from None


def move_in(out: Folder) -> Folder | None:
    """Replace the run in `out` by the incoming one, if that is whole. Returns where files that were in the way went."""
    if INCOMING not in out.names():
        return None
    kept = None
    if new := _recorded(out / INCOMING):
        old = _recorded(out)
        waiting = [name for name in (out / INCOMING).files() if not name.startswith(STAGING_PREFIX)]
        present = _runs_files(out)
        users = [name for name in present if _digest_of(out, name) not in (old.get(name), new.get(name))]
        kept = _keep(out, users)
        stale = [name for name in present if name not in users and name not in new]
        stale += [SUMMARY] * (SUMMARY in waiting and SUMMARY in present and SUMMARY not in users)
        # A summary marks a folder as complete, so the old one is removed first and the new one moved in last.
        for name in sorted(stale, key=lambda name: name != SUMMARY):
            out.remove(name)
        for name in sorted(waiting, key=lambda name: (name == RECORD, name == SUMMARY)):
            out.move(f"{INCOMING}/{name}", name)
    out.remove_folder(INCOMING)
    return kept


def replace_page(folder: Folder, page: str) -> Folder | None:
    """Write the run's page. If the earlier one was edited, it is moved aside, and its new folder is returned."""
    written = _recorded(folder)
    is_users = PAGE in folder.names() and _digest_of(folder, PAGE) not in (written.get(PAGE), _digest(page.encode()))
    kept = _keep(folder, [PAGE] * is_users)
    with folder.staged() as staging:
        (staging / PAGE).write_bytes(page.encode())
        record = Record(files=written | {PAGE: _digest(page.encode())})
        (staging / RECORD).write_text(record.model_dump_json(indent=2) + "\n", "utf-8")
    return kept


def remove_run(parent: Folder, name: str) -> None:
    """Delete the run in this subfolder, except what a user has changed or added there."""
    folder = parent / name
    written = _recorded(folder)
    for file in folder.files():
        is_unchanged = file in written and _digest_of(folder, file) == written[file]
        if is_unchanged or file in (CHECKPOINT, RECORD) or file.startswith(STAGING_PREFIX):
            folder.remove(file)
    if not folder.files():
        parent.remove_folder(name)


def _keep(folder: Folder, names: list[str]) -> Folder | None:
    kept = f"{KEPT_PREFIX}{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(2)}"
    for name in sorted(names, key=lambda name: name != SUMMARY):
        folder.move(name, f"{kept}/{name}")
    return folder / kept if names else None


def _is_a_runs(name: str) -> bool:
    """Is this the name of a run's file? Any table under `instance` counts, since it would be read with the copy."""
    path = PurePosixPath(name)
    if str(path.parent) == "instance":
        return slug(path.stem) in TABLES
    carried = f"instance/{LOGBOOKS}", f"instance/{TIMETABLE_FORM}"
    return name in (*RUN_FILES, *carried) or bool(re.fullmatch(r"alternatives/A\d+\.csv", name))


def _runs_files(folder: Folder) -> list[str]:
    return [name for name in folder.files() if _is_a_runs(name)]


def _recorded(folder: Folder) -> dict[str, str]:
    """The recorded digests, by file. Empty if the record is missing or damaged: then no file counts as unedited."""
    if RECORD not in folder.names():
        return {}
    with folder.open(RECORD) as file:
        try:
            return Record.model_validate_json(file.read()).files
        except ValidationError:
            return {}


def _digest_of(folder: Folder, name: str) -> str:
    with folder.open(name) as file:
        return _digest(file.read())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
