"""Recognise a timetable by its content."""

from pathlib import Path
from zoneinfo import ZoneInfo

from crewsched.model.errors import InputError
from crewsched.tables.grids import SUFFIXES, TEXT_SUFFIXES, Source, read_text
from crewsched.timetables.anac import read_anac
from crewsched.timetables.schedule import Schedule
from crewsched.timetables.ssim import read_ssim


def read_schedule(path: Path, timezone: str | None) -> Schedule:
    is_text = path.suffix.lower() in TEXT_SUFFIXES or path.suffix.lower() not in SUFFIXES
    schedule = read_ssim(read_text(path)) if is_text else None
    schedule = schedule or read_anac(Source(path), ZoneInfo(timezone) if timezone else None)
    if schedule is None:
        raise InputError(
            f"{path}: not ANAC VRA, ANAC SIROS or IATA SSIM: it has no SSIM leg record, and no header with "
            "the airline, flight number, origin, destination and scheduled times"
        )
    return schedule
