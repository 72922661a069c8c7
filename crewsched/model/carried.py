"""What an instance holds only for the months after it. No rule, cost or search reads any of it."""

from dataclasses import dataclass

from crewsched.model.config_model import ConfigModel


class TimetableForm(ConfigModel):
    """How the airline writes its timetable, which a clean copy of the instance no longer shows."""

    format_version: int = 1
    columns: tuple[tuple[str, str, str], ...] = ()  # each with its table, its heading and the column that it gives
    codes: tuple[tuple[str, str], ...] = ()
    times: str | None = None
    complement: dict[str, int] | None = None  # none if the airline stated none
    usual_seats: dict[str, int] | None = None  # the clean copy's complement; if that is edited, the edit holds


@dataclass(frozen=True)
class Carried:
    timetable: TimetableForm | None = None
    logbooks: str = ""  # the file's text, which is long and which only `next` parses
    activities: tuple[tuple[str, int, int, str], ...] = ()  # too far ahead to bear on the horizon; each with its member
    shifts: tuple[tuple[int, int, str, str, str, int], ...] = ()  # on call, after the horizon
