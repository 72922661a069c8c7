"""What each figure of a rule set says about the bound and the proofs."""

import pytest

from crewsched.checker.explanations.empty_seats import explain_empty_seats
from crewsched.model.errors import NoLegalRosterError
from crewsched.model.relaxations import DROPPED, RELAXATIONS, can_be_relaxed
from crewsched.model.rules import MixedRules, Rules
from crewsched.model.timer import Timer
from crewsched.pairing.bound import improving_bounds
from crewsched.pairing.network import trip_network
from crewsched.pairing.relaxation import relaxation_of
from crewsched.search.home_lines.finder import home_lines

from builders import flight, instance, member, pack, random_instance, view_of


def bound_of(packed):
    relaxation = relaxation_of(packed, trip_network(packed.problem, 10**6), 10**6)
    return relaxation and list(improving_bounds(relaxation))[-1]


def test_every_figure_is_listed():
    assert RELAXATIONS.keys() == MixedRules.model_fields.keys() - {"name", "articles"}


def test_the_bound_is_the_same_without_the_figures_that_it_says_it_drops():
    made = random_instance(3, days=4, flights_a_day=4, crew=2)
    off = {name: Rules.defaults()[name] for name, relaxed in RELAXATIONS.items() if relaxed.bound is DROPPED}
    whole, relaxed = bound_of(pack(made, "rbac117b")), bound_of(pack(made, "rbac117b", **off))
    assert whole.empty_seats == relaxed.empty_seats and whole.score == pytest.approx(relaxed.score, rel=0.002)


def test_a_figure_that_is_not_listed_switches_the_bound_and_the_proofs_off_while_it_is_on(monkeypatch):
    too_long = pack(instance([flight("AB", 0, "08:00", 500)]))
    stranded = pack(instance([flight("AB", 0, "08:00")], [member(start_airport="B")]))

    def claims():
        view = view_of(too_long, [])
        with pytest.raises(NoLegalRosterError) as error:
            home_lines(stranded)
        (seat,) = explain_empty_seats(view, view.empty_seats, Timer(None))
        return bool(bound_of(too_long)), seat.proven, "no legal roster exists" in str(error.value)

    assert claims() == (True, True, True)
    monkeypatch.delitem(RELAXATIONS, "max_landings")
    assert claims() == (False, False, False)
    assert can_be_relaxed(too_long.rules.model_copy(update={"max_landings": None}))
