"""The objectives, each declared once. Ordering, dominance, labels, tables and the report all follow from here."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, InitVar, dataclass, field, fields, replace
from enum import IntEnum
from typing import Any, NamedTuple, TypeVar

from crewsched.checker.objectives import measures
from crewsched.checker.roster.view import RosterView
from crewsched.model.costs import EMPTY_SEAT_PRICE
from crewsched.model.phrase import Phrase

T = TypeVar("T")

FAIREST = Phrase("fairest", "mais equilibrada")


class Tier(IntEnum):
    """Nothing in a later tier makes up for a loss in an earlier one."""

    COVERAGE = 1
    ON_CALL = 2
    TRADED = 3  # traded against each other among the alternatives, which are sorted by the first one declared


class Tolerance(NamedTuple):
    """A gain justifies a dearer roster only if it exceeds both `share` of the old value and `amount`."""

    share: float = 0.0
    amount: float = 0.0

    def hides(self, before: float, after: float) -> bool:
        return before - after <= max(self.share * before, self.amount)


@dataclass(frozen=True, kw_only=True)
class Objective:
    """The declaration of one objective. Lower is better."""

    tier: Tier
    label: Phrase
    measure: Callable[[RosterView], float]
    default: float  # the value for stored results that lack this objective; an int makes it a count
    tolerance: Tolerance = field(default_factory=Tolerance)
    best: Phrase | None = None  # the label of the alternative that is best in this objective
    needs_pay: bool | None = None  # True: traded only with pay; False: only without; None: always
    adds_to: str | None = None  # an objective to which this one is added when rosters are compared, but not in reports
    is_minor: bool = False  # a minor objective is left out of the progress display, and reported only where it is not 0
    decimals: int = 0  # decimal places stored
    shown_decimals: int = 0  # the most decimal places shown
    unit: str = ""
    name: str = ""  # filled in from its field of `Objectives`

    @property
    def is_count(self) -> bool:
        return isinstance(self.default, int)

    def text(self, value: float) -> str:
        digits = 0 if value == int(value) and not self.unit else self.shown_decimals
        return f"{value:,.{digits}f} {self.unit}".strip()


def _declared(objective: Objective) -> Any:
    return field(default=objective.default, metadata={"objective": objective})


@dataclass(frozen=True)
class Objectives:
    """One roster's objective values. Add a new one last, because users' programs may give these by position."""

    uncovered: int = _declared(
        Objective(
            tier=Tier.COVERAGE,
            label=Phrase("Empty seats", "Postos vagos"),
            measure=measures.uncovered,
            default=0,
        )
    )
    cost: float = _declared(
        Objective(
            tier=Tier.TRADED,
            label=Phrase("Cost", "Custo"),
            best=Phrase("cheapest", "mais barata"),
            measure=measures.cost,
            default=0.0,
            decimals=2,
        )
    )
    balance: float = _declared(
        Objective(
            tier=Tier.TRADED,
            label=Phrase("Spread of hours", "Dispersão das horas"),
            best=FAIREST,
            needs_pay=False,
            measure=measures.balance,
            default=0.0,
            tolerance=Tolerance(share=0.1, amount=0.02),
            decimals=3,
            shown_decimals=2,
            unit="h",
        )
    )
    crew_used: int = _declared(
        Objective(
            tier=Tier.TRADED,
            label=Phrase("Crew used", "Tripulantes usados"),
            best=Phrase("fewest crew", "menos tripulantes"),
            needs_pay=False,
            measure=measures.crew_used,
            default=0,
        )
    )
    requests_denied: float = _declared(
        Objective(
            tier=Tier.TRADED,
            label=Phrase("Requests denied", "Pedidos negados"),
            best=Phrase("most requests granted", "mais pedidos atendidos"),
            measure=measures.requests_denied,
            default=0.0,
            tolerance=Tolerance(share=0.1),
            decimals=6,
            shown_decimals=1,
        )
    )
    shortfall: int = _declared(
        Objective(
            tier=Tier.ON_CALL,
            label=Phrase("On-call places not staffed", "Vagas de sobreaviso e reserva abertas"),
            measure=measures.shortfall,
            default=0,
            is_minor=True,
        )
    )
    change_cost: float = _declared(
        Objective(
            tier=Tier.TRADED,
            label=Phrase("Cost of changes", "Custo das alterações"),
            measure=measures.change_cost,
            default=0.0,
            adds_to="cost",
            is_minor=True,
            decimals=2,
        )
    )
    inequity: float = _declared(
        Objective(
            tier=Tier.TRADED,
            label=Phrase("Inequity", "Desigualdade"),
            best=FAIREST,
            needs_pay=True,
            measure=measures.inequity,
            default=0.0,
            tolerance=Tolerance(share=0.02, amount=0.05),
            decimals=3,
            shown_decimals=1,
        )
    )
    crew_changes: int = _declared(
        Objective(
            tier=Tier.TRADED,
            label=Phrase("Crew changes", "Trocas de comandante"),
            best=Phrase("fewest crew changes", "menos trocas"),
            measure=measures.crew_changes,
            default=0,
            tolerance=Tolerance(share=0.05, amount=2),
        )
    )
    delay_risk: float = _declared(
        Objective(
            tier=Tier.TRADED,
            label=Phrase("Delay risk", "Risco de atrasos"),
            best=Phrase("safest from delays", "mais à prova de atrasos"),
            needs_pay=True,
            measure=measures.delay_risk,
            default=0.0,
            tolerance=Tolerance(share=0.01, amount=0.1),
            decimals=3,
            shown_decimals=1,
        )
    )
    strain: float = _declared(
        Objective(
            tier=Tier.TRADED,
            label=Phrase("Strain", "Desgaste"),
            best=Phrase("least strain", "menor desgaste"),
            needs_pay=True,
            measure=measures.strain,
            default=0.0,
            tolerance=Tolerance(share=0.01, amount=0.5),
            decimals=3,
            shown_decimals=1,
        )
    )
    _: KW_ONLY
    empty_seat_price: InitVar[float] = EMPTY_SEAT_PRICE  # not a field, since it does not describe the roster
    has_pay: InitVar[bool] = False  # not a field either; if True the cost is in reais, and other objectives are traded

    def __post_init__(self, empty_seat_price: float, has_pay: bool) -> None:
        vars(self).update(empty_seat_price=empty_seat_price, has_pay=has_pay)

    @property
    def score(self) -> float:
        return self.cost + vars(self)["empty_seat_price"] * self.uncovered

    def in_order(self) -> tuple[float, ...]:
        """The key by which rosters are ranked."""
        return *priorities(self), *traded(self)


OBJECTIVES: tuple[Objective, ...] = tuple(
    replace(each.metadata["objective"], name=each.name) for each in fields(Objectives)
)
_RANKED = sorted((each for each in OBJECTIVES if not each.adds_to), key=lambda each: each.tier)
PRIORITIES = tuple(each for each in _RANKED if each.tier != Tier.TRADED)
TRADED = tuple(each for each in _RANKED if each.tier == Tier.TRADED)
LEADING = TRADED[0]
WEIGHTED = TRADED[1:]  # the search gives each of these a weight, in units of LEADING
# The objectives whose columns have fixed positions in output format 1. Never add to them.
FORMAT_1 = ("uncovered", "cost", "balance", "crew_used", "requests_denied", "shortfall", "change_cost")


def measured(values: Mapping[str, float], empty_seat_price: float, has_pay: bool) -> Objectives:
    """Objectives from newly measured values, which must include every objective."""
    if missing := [each.name for each in OBJECTIVES if each.name not in values]:
        raise NotImplementedError(f"no figure was measured for the objective {', '.join(missing)}")
    figures: dict[str, Any] = {
        each.name: int(values[each.name]) if each.is_count else round(float(values[each.name]), each.decimals)
        for each in OBJECTIVES
    }
    return Objectives(**figures, empty_seat_price=empty_seat_price, has_pay=has_pay)


def restored(values: Mapping[str, Any], empty_seat_price: float, has_pay: bool = False) -> Objectives:
    """Objectives from stored values, by name. A missing objective gets its default."""
    figures = {each.name: values[each.name] for each in OBJECTIVES if each.name in values}
    return Objectives(**figures, empty_seat_price=empty_seat_price, has_pay=has_pay)


def is_paid(objectives: Objectives) -> bool:
    return bool(vars(objectives)["has_pay"])


def traded_in(objectives: Objectives) -> tuple[Objective, ...]:
    """The objectives that are traded in the run that these figures come from."""
    return traded_under(is_paid(objectives))


def traded_under(has_pay: bool) -> tuple[Objective, ...]:
    return tuple(each for each in TRADED if each.needs_pay in (None, has_pay))


def weighed(objectives: Objectives, objective: Objective) -> float:
    """The objective's value, plus the values of the objectives that name it in `adds_to`."""
    return sum(getattr(objectives, each.name) for each in OBJECTIVES if objective.name in (each.name, each.adds_to))


def priorities(objectives: Objectives) -> tuple[float, ...]:
    return tuple(weighed(objectives, each) for each in PRIORITIES)


def traded(objectives: Objectives) -> tuple[float, ...]:
    return tuple(weighed(objectives, each) for each in traded_in(objectives))


def standing(objectives: Objectives) -> tuple[float, ...]:
    """What decides which roster is recommended."""
    return *priorities(objectives), weighed(objectives, LEADING)


def choosing_score(objectives: Objectives) -> float:
    """The score for comparing rosters: it includes the objectives that add to the cost."""
    return objectives.score + sum(getattr(objectives, each.name) for each in OBJECTIVES if each.adds_to == "cost")


def covers(kept: Objectives, other: Objectives) -> bool:
    """Is `other` no better than `kept`, beyond the tolerance, in every traded objective?"""
    return all(each.tolerance.hides(weighed(kept, each), weighed(other, each)) for each in traded_in(kept))


def is_within(objectives: Objectives, limits: Mapping[str, float]) -> bool:
    return all(getattr(objectives, name) <= most for name, most in limits.items())


def new_columns_last(row: Mapping[str, T], suffixes: tuple[str, ...] = ("",)) -> dict[str, T]:
    """Move the columns of objectives newer than format 1 to the end, so that no released column moves."""
    newer = [each.name + suffix for each in OBJECTIVES if each.name not in FORMAT_1 for suffix in suffixes]
    return {name: value for name, value in row.items() if name not in newer} | {
        name: row[name] for name in newer if name in row
    }
