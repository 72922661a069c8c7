"""What a verdict takes for granted about the days before the horizon."""

from crewsched.model.horizon import WEEK
from crewsched.model.instance import Instance, Member
from crewsched.model.phrase import Phrase

NAMES_SHOWN = 10  # members named in one note
NO_HISTORY = Phrase(
    "No history was given, so it is assumed that everyone starts rested.",
    "Não há histórico, então supõe-se que todos começam descansados.",
)
OLD_HISTORY = Phrase(
    "The history has nothing of the week before the start, so it is assumed that everyone starts rested.",
    "O histórico nada tem da semana anterior ao início, então supõe-se que todos começam descansados.",
)
PART_HISTORY = Phrase(
    "The history has nothing of the week before the start for {names}, so it is assumed that they start rested.",
    "O histórico nada tem da semana anterior ao início para {names}, então supõe-se que começam descansados.",
)


def assumed_rested(instance: Instance) -> tuple[str, ...]:
    """The members for whom nothing is known of the week before the horizon."""
    return tuple(member.id for member in instance.crew if not (instance.has_history and _has_last_week(member)))


def lacks_history(instance: Instance) -> bool:
    """Also true of a history that shows nobody's last week, such as that of an earlier month."""
    return not instance.has_history or 0 < len(assumed_rested(instance)) == len(instance.crew)


def history_assumption(instance: Instance) -> Phrase | None:
    if lacks_history(instance):
        return OLD_HISTORY if instance.has_history else NO_HISTORY
    names = assumed_rested(instance)
    more = f" (+{len(names) - NAMES_SHOWN})" * (len(names) > NAMES_SHOWN)
    return PART_HISTORY.filled(names=", ".join(names[:NAMES_SHOWN]) + more) if names else None


def _has_last_week(member: Member) -> bool:
    ends = [*(leg.flight.arrival for leg in member.past_legs), *(each.end for each in member.past_activities)]
    return any(end > -WEEK for end in ends)
