"""What an instance holds only for the months after it. No rule, cost or search reads any of it."""

from dataclasses import dataclass

from crewsched.model.config_model import ConfigModel


class TimetableForm(ConfigModel):
    """How the airline writes its timetable, which a clean copy of the instance no longer shows."""

    format_version: int = 1
    columns: tuple[tuple[str, str, str], ...] = ()  # (table, heading, the column that the heading stands for)
    codes: tuple[tuple[str, str], ...] = ()
    times: str | None = None
    complement: dict[str, int] | None = None  # None if the airline stated no complement
    usual_seats: dict[str, int] | None = None  # the complement written to the clean copy; an edit there wins


@dataclass(frozen=True)
class Carried:
    timetable: TimetableForm | None = None
    logbooks: str = ""  # the file's text, which is long and which only `next` parses
    activities: tuple[tuple[str, int, int, str], ...] = ()  # too far ahead to affect the horizon; member first
    shifts: tuple[tuple[int, int, str, str, str, int], ...] = ()  # on-call shifts after the horizon
