"""Figures that a user has typed as hours, and that would be read as minutes."""

from collections.abc import Iterator

from crewsched.model.errors import InputError

REST_CLASS = "rest_class"  # the one figure of `added_crew` that is no length of time
# For each rule or figure of pay: a bare number up to this is assumed to have been meant as hours.
MOST_HOURS = {
    **dict.fromkeys(("transfer_rest", "time_zone_rest", "extra_landing_rest", "rest_buffer"), 3),
    **dict.fromkeys(("max_connection", "max_connection_night"), 12),
    **dict.fromkeys(("max_duty", "max_duty_all_night", "max_duty_block", "max_standby_and_duty", "duty_table"), 24),
    **dict.fromkeys(("standby_length", "reserve_length"), 24),
    **dict.fromkeys(("night_flight", "night_ground", "weekend_latest_start", "night_utc", "hotel_breakfast"), 24),
    **dict.fromkeys(("added_crew", "added_crew_table", "shortest_composite_leg"), 24),
    "rest": 48,
    "adaptation": 168,
    **dict.fromkeys(("max_work_7_days", "max_block_28_days", "max_block_month", "max_layover"), 168),
    **dict.fromkeys(("max_work_14_days", "max_work_month", "max_block_quarter", "max_span", "max_trip"), 336),
    "max_block_year": 1200,
}


def refuse_hours(place: str, name: str, figure: object) -> None:
    """`name` may have a suffix after a dot: a class of aircraft, or a rank."""
    most = MOST_HOURS.get(name.partition(".")[0], 0)
    if name.endswith(REST_CLASS):
        return
    if name.startswith("adaptation") and isinstance(figure, dict):  # its keys are zones
        figure = [*figure.values()]
    for number in _bare_numbers(figure):
        if 0 < number <= most:
            raise InputError(
                f'{place}{name}: {number:g} would be minutes; for hours write "{_clocked(number * 60)}", '
                f'or "{_clocked(number)}" if minutes are meant'
            )


def _clocked(minutes: float) -> str:
    return "{}:{:02}".format(*divmod(round(minutes), 60))


def _bare_numbers(figure: object) -> Iterator[float]:
    if isinstance(figure, dict):
        figure = [*figure, *(each for key, each in figure.items() if key != REST_CLASS)]
    if isinstance(figure, list):
        yield from (number for each in figure for number in _bare_numbers(each))
    elif isinstance(figure, int | float) and not isinstance(figure, bool):
        yield figure
    elif isinstance(figure, str) and figure.isdecimal():
        yield int(figure)
