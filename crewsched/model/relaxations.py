"""How the lower bound and the proofs treat each figure of a rule set.

Both are valid only if they admit every legal roster. A figure that lets crew do more, such as `extra_landing`, makes
them invalid until they allow for it. So a figure that is switched on and is not listed here switches both off.
"""

from enum import Enum
from typing import NamedTuple

from crewsched.model.rules import Rules


class Treatment(Enum):
    KEPT = "obeyed as it stands"
    LOOSENED = "obeyed in a form that allows more"
    DROPPED = "left out, which is safe because it only forbids"


KEPT, LOOSENED, DROPPED = Treatment


class Relaxed(NamedTuple):
    bound: Treatment  # in `pairing/`
    proofs: Treatment  # in `checker/proofs/`


def _each(figures: str, bound: Treatment, proofs: Treatment) -> dict[str, Relaxed]:
    return dict.fromkeys(figures.split(), Relaxed(bound, proofs))


RELAXATIONS = {
    # The bound builds duties with `kernel/resources/duty.py`, and the proofs judge them with the checker's own rules.
    **_each("local_clocks night_flight night_ground max_duty max_duty_all_night duty_table", KEPT, KEPT),
    **_each("max_duty_block max_landings class_limits duty_buffer max_connection", KEPT, KEPT),
    **_each("added_crew added_crew_table shortest_composite_leg added_crew_nights", KEPT, KEPT),
    # Neither follows the body's clock. A member is always acclimatised, to whichever clock allows the most.
    **_each("adaptation", LOOSENED, LOOSENED),
    # Neither knows the rest before a duty, so both always grant the extra landing.
    **_each("extra_landing extra_landing_rest", LOOSENED, LOOSENED),
    # The proofs take the shortest brief, debrief and connection that any flight has.
    **_each("brief debrief debrief_international min_connection min_connection_change", KEPT, LOOSENED),
    **_each("max_connection_night connection_buffer transfer_rest", KEPT, DROPPED),
    # Every rest is taken to be the shortest. A trip may outlast `max_span` by ten minutes, and has a span to itself.
    **_each("rest max_span", LOOSENED, LOOSENED),
    **_each("rest_buffer", LOOSENED, DROPPED),
    # The bound forbids only a third early duty in a row within one trip.
    **_each("early_hours early_reset early_ride_home early_duties", LOOSENED, DROPPED),
    # The bound pools these over the members of a base.
    **_each("max_block_28_days max_block_month max_block_quarter max_block_year rolling_year", LOOSENED, DROPPED),
    **_each("days_off", LOOSENED, DROPPED),
    **_each("time_zone_rest split_at_midnight max_work_7_days max_work_14_days max_work_month", DROPPED, DROPPED),
    **_each("weekend_latest_start max_single_days_off singles_in_30_days late_start_for_all", DROPPED, DROPPED),
    **_each("undefined_day late_finish min_calendar_days_off", DROPPED, DROPPED),
    **_each("standby_length reserve_length max_standby_7_days max_standby_month", DROPPED, DROPPED),
    **_each("max_standby_and_duty max_layover max_trip max_early_duties_month max_nights_away_month", DROPPED, DROPPED),
}


def can_be_relaxed(rules: Rules) -> bool:
    """Do the bound and the proofs allow for every figure that is on?

    If not, there is no lower bound, no seat is called unfillable by a rule, and no member is said to be stranded.
    """
    off = Rules.defaults()
    unlisted = type(rules).model_fields.keys() - RELAXATIONS.keys() - {"name", "articles"}
    return all(name in off and getattr(rules, name) == off[name] for name in unlisted)
