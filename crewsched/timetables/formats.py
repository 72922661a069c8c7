"""Recognise a timetable by its content."""

import io
import zipfile
import zlib
from pathlib import Path
from zoneinfo import ZoneInfo

from crewsched.model.errors import InputError
from crewsched.tables.grids import SUFFIXES, TEXT_SUFFIXES, Source, read_grid, text_grid
from crewsched.tables.text_files import MAX_BYTES, decoded, read_bytes, read_text
from crewsched.timetables import anac
from crewsched.timetables.schedule import Schedule
from crewsched.timetables.ssim import read_ssim


def read_schedule(path: Path, timezone: str | None) -> Schedule:
    suffix = path.suffix.lower()
    zone = ZoneInfo(timezone) if timezone else None
    if suffix in SUFFIXES and suffix not in TEXT_SUFFIXES:
        return anac.read_anac(str(path), read_grid(Source(path), anac.likeness), zone)
    name, text = _unzipped(path) if suffix == ".zip" else (str(path), read_text(path))
    return read_ssim(text) or anac.read_anac(name, text_grid(text, name, anac.likeness), zone)


def _unzipped(path: Path) -> tuple[str, str]:
    """The name and text of its one file. Nothing is written to disk."""
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(path))) as archive:
            files = [
                each for each in archive.infolist() if not each.is_dir() and not each.filename.startswith("__MACOSX")
            ]
            if len(files) != 1:
                listed = ", ".join(each.filename for each in files[:10]) or "nothing"
                raise InputError(f"{path}: it must hold one file, and holds {listed}; unzip it, and name the timetable")
            if files[0].file_size > MAX_BYTES:
                raise InputError(f"{path}: unpacks to more than {MAX_BYTES // 2**20} MB, the limit for a file")
            name = f"{path}, {files[0].filename}"
            return name, decoded(archive.read(files[0]), name)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(f"{path}: not a readable zip file ({error})") from None
