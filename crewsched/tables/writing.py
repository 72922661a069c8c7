"""How every file is written: aside first, and then moved into place."""

import csv
import io
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from crewsched.model.errors import InputError

STAGING_PREFIX = ".writing-"
_FORMULA = re.compile(r"'*(?![+-]\d+(\.\d+)?$)[=+@-]")  # a signed number is not a formula


@contextmanager
def staged(out: Path, last: str = "") -> Iterator[Path]:
    """A folder to write in, whose files replace those of `out` only if all goes well, so a full disk harms nothing.

    The file named `last` marks the others as whole: it is missing while they change.
    """
    with os_faults_told(out, "write"):
        # Not tempfile's: on Windows, files keep its owner-only rights wherever they are moved.
        staging = out / f"{STAGING_PREFIX}{secrets.token_hex(4)}"
        staging.mkdir(parents=True)
        try:
            yield staging
            for file in filter(Path.is_file, staging.rglob("*")):
                with file.open("r+b") as written:  # some disks admit only now that they are full
                    os.fsync(written.fileno())
            _move_in(staging, out, last)
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def refuse_open_files(out: Path, names: Iterable[str]) -> None:
    """Windows lets nobody replace a file that Excel has open, or move the folder that holds it."""
    for file in (file for name in names for file in (out / name, *(out / name).rglob("*")) if file.is_file()):
        with _held_open_told(file):
            file.replace(file)
            if os.access(file, os.W_OK):
                file.open("r+b").close()


def _move_in(staging: Path, out: Path, last: str) -> None:
    """Move all the staged files into `out`, or none. A lone file is replaced in one step, so it is never missing."""
    names = sorted((file.name for file in staging.iterdir()), key=lambda name: name == last)
    is_lone = len(names) == 1 and (staging / names[0]).is_file()
    old = [] if is_lone else [name for name in reversed(names) if os.path.lexists(out / name)]
    aside = [(name, out / name, staging / f".old-{name}") for name in old]
    with ExitStack() as undoing:
        for name, source, target in [*aside, *((name, staging / name, out / name) for name in names)]:
            if (staging / name).is_file() and (out / name).is_dir():
                raise InputError(f"{out / name}: cannot write this file, since a folder has its name")
            with _held_open_told(out / name):
                source.replace(target)
            undoing.callback(target.replace, source)
        undoing.pop_all()


@contextmanager
def _held_open_told(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        advice = "If Excel or another program has it open, close it"
        raise InputError(f"{path}: cannot replace it: {error.strerror or first_line(error)}. {advice}") from None


@contextmanager
def os_faults_told(place: object, verb: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{place}: cannot {verb} there: {error.strerror or first_line(error)}") from None


def first_line(error: Exception) -> str:
    return str(error).partition("\n")[0]


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Excel reads accents rightly only after a byte-order mark, so a file that has any starts with one."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(
        [escaped(cell) if isinstance(cell, str) and cell[:1] in "=+-@'" else cell for cell in row] for row in rows
    )
    content = text.getvalue()
    path.write_text(content, "utf-8" if content.isascii() else "utf-8-sig", newline="")


def escaped(text: str) -> str:
    """Prefix an apostrophe if a spreadsheet would run the text as a formula, or `unescaped` would take one off."""
    return f"'{text}" if _FORMULA.match(text) else text


def unescaped(text: str) -> str:
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text
