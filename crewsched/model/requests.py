"""What a member may ask of their roster."""

from dataclasses import dataclass

from crewsched.model.horizon import DAY, HOUR

REQUESTS_IN_PORTUGUESE = {
    "off": "folga",
    "report_after": "apresentação após",
    "release_by": "liberação até",
    "home": "em casa",
    "off_in_a_row": "folgas seguidas",
    "layover": "pernoite",
    "no_layover": "sem pernoite",
}
REQUEST_KINDS = tuple(REQUESTS_IN_PORTUGUESE)
FOR_DAYS_OFF = ("off", "off_in_a_row")
WITH_A_TIME = ("report_after", "release_by")
WITH_AN_AIRPORT = ("layover", "no_layover")
BY_THE_DAY = ("off", *WITH_A_TIME, "home")  # granted in a share of their days; the others wholly or not at all
LONGEST_REQUEST = 366  # days


@dataclass(frozen=True, slots=True)
class Request:
    day: int  # the first that it covers
    weight: float = 1.0
    kind: str = "off"
    length: int = 1  # in days
    figure: int = 0  # the time of day of a kind WITH_A_TIME, or the days of `off_in_a_row`
    airport: str = ""

    @property
    def days(self) -> range:
        return range(self.day, self.day + self.length)

    @property
    def value(self) -> str:
        """As the table of requests has it."""
        if self.kind in WITH_A_TIME:
            return "{:02}:{:02}".format(*divmod(self.figure, HOUR))
        return self.airport or str(self.figure or "")

    @property
    def free_hours(self) -> tuple[int, int]:
        """The part of each day that a kind WITH_A_TIME wants free of work."""
        return (0, self.figure) if self.kind == "report_after" else (self.figure, DAY)
