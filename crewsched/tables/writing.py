"""How every file is written: aside first, and then moved into place."""

import csv
import io
import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from crewsched.model.errors import InputError

STAGING_PREFIX = ".writing-"
_FORMULA = re.compile(r"'*(?![+-]\d+(\.\d+)?$)[=+@-]")  # a signed number is none


@contextmanager
def staged(out: Path, last: str = "") -> Iterator[Path]:
    """A folder to write in, whose files replace those of `out` only if all goes well, so a full disk harms nothing.

    The file named `last` marks the others as whole: it is missing while they change.
    """
    with os_faults_told(out, "write"):
        out.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=STAGING_PREFIX, dir=out) as name:
            staging = Path(name)
            yield staging
            for file in filter(Path.is_file, staging.rglob("*")):
                with file.open("r+b") as written:  # some disks admit only now that they are full
                    os.fsync(written.fileno())
            if last:
                (out / last).unlink(missing_ok=True)
            for file in sorted(staging.iterdir(), key=lambda file: file.name == last):
                if file.is_dir() and (out / file.name).exists():
                    (out / file.name).rename(staging / f".old-{file.name}")
                file.replace(out / file.name)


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
    """With an apostrophe first, if a spreadsheet would run it as a formula, or `unescaped` would take one off."""
    return f"'{text}" if _FORMULA.match(text) else text


def unescaped(text: str) -> str:
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text
