"""Where each operator is known to do well or badly: a factor on its time, against the usual 1."""

from crewsched.checker.objectives.declarations import Objectives
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.hybrid.objective.weight_vectors import MOVES_HOURS, is_large_with_pay
from crewsched.search.hybrid.population.neighbourhoods import WIDEST

LOW = 0.25
HIGH = 4
URGENT = 16


def of_annealing(context: OperatorContext, mother: Objectives) -> float:
    """With pay, trips need not bend to fit few members, and pairing finds better ones than annealing does."""
    return 1 if context.month.has_salaries or len(context.problem.members) <= WIDEST else LOW


def of_remaking(context: OperatorContext, mother: Objectives) -> float:
    is_short = mother.uncovered > 0 and len(context.problem.members) <= WIDEST
    return HIGH if is_short else LOW


def of_mirroring(context: OperatorContext, mother: Objectives) -> float:
    """Where the copies fit, a seat that captains gain is one for each of their team. With pay, crew have more room."""
    if context.is_aimed or not mother.uncovered:
        return 0
    return LOW + context.mirror_fit * HIGH * (URGENT if context.month.has_salaries else 1)


def of_replanning(context: OperatorContext, mother: Objectives) -> float:
    """Where a small crew has room, most is to be won from construction's dive, whose last trips are poor."""
    has_room = mother.uncovered == 0 and len(context.problem.members) <= WIDEST
    return 2 * HIGH if has_room and not context.is_aimed else 1


def of_window(context: OperatorContext, mother: Objectives) -> float:
    """On a large crew with pay, hardly anything else lowers the cost."""
    if context.month.has_salaries or context.is_aimed:
        return 1
    return 2 * HIGH if is_large_with_pay(context.problem) else HIGH / 2


def of_filling(context: OperatorContext, mother: Objectives) -> float:
    """The aims get their seats from the cheapest roster."""
    return of_window(context, mother) * (mother.uncovered > 0 and not context.is_aimed)


def of_levelling(context: OperatorContext, mother: Objectives) -> float:
    """Once each base is even within itself, only this makes a roster fairer."""
    if context.is_over_quota:
        return URGENT
    return HIGH * (context.local.weights.inequity > MOVES_HOURS * context.month.duty_cost)


def of_matching(context: OperatorContext, mother: Objectives) -> float:
    """Without weights on single members, it has only overtime to save."""
    return 1 if any(context.local.weights._replace(crew_changes=0)) else LOW
