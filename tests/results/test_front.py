from dataclasses import astuple, replace

import pytest

import crewsched
from crewsched.checker.objectives.declarations import LEADING, OBJECTIVES, PRIORITIES, TRADED, Objectives
from crewsched.config.reading import read_config
from crewsched.results.front import Wishes, front, recommended, unmet_limits
from crewsched.results.labels import labels_of


def kept(*points, most=12):
    return [
        astuple(each)[:5] for each in front([Objectives(*point) for point in points], lambda each: each, Wishes(most))
    ]


def test_the_front_holds_the_best_coverage_without_dominated_rosters_or_near_copies():
    cheap, fair, small = (1, 100, 5.0, 9, 4), (1, 120, 1.0, 9, 4), (1, 130, 6.0, 8, 4)
    assert kept(small, (2, 10, 0.0, 1, 0), fair, (1, 125, 1.0, 9, 5), (1, 101, 4.9, 9, 4), cheap, cheap) == [
        cheap,
        fair,
        small,
    ]


def test_a_full_front_keeps_its_extremes_and_its_middle():
    points = [(0, 100 + step, 1.0, 20 - step, 0) for step in range(11)]
    assert kept(*points, most=3) == [points[0], points[5], points[10]]


def test_labels():
    points = [(0, 100, 9.0, 5, 9), (0, 102, 3.0, 5, 3), (0, 110, 1.0, 6, 9), (0, 110, 9.0, 6, 0)]
    labels = labels_of([crewsched.Objectives(*point) for point in points], {})
    assert labels == [["cheapest", "fewest crew"], ["best compromise"], ["fairest"], ["most requests granted"]]


@pytest.mark.parametrize("objective", [each for each in TRADED if each is not LEADING], ids=lambda each: each.name)
def test_a_gain_in_any_traded_objective_earns_a_place_and_its_label(objective):
    cheap = Objectives(**{each.name: 10 for each in OBJECTIVES}, has_pay=bool(objective.needs_pay))
    better = replace(cheap, cost=11, **{objective.name: 5})
    assert front([better, replace(cheap, cost=12), cheap], lambda each: each, Wishes()) == [cheap, better]
    assert labels_of([cheap, better], {}) == [["cheapest"], [objective.best.english]]


@pytest.mark.parametrize("objective", PRIORITIES, ids=lambda each: each.name)
def test_nothing_makes_up_for_a_loss_in_an_earlier_tier(objective):
    dear = Objectives(**{each.name: 10 for each in TRADED})
    assert front([Objectives(**{objective.name: 1}), dear], lambda each: each, Wishes()) == [dear]


def test_the_cost_of_changes_counts_in_choosing():
    kept, changed = Objectives(cost=100), Objectives(cost=90, change_cost=20)
    assert front([changed, kept], lambda each: each, Wishes()) == [kept]


def paid(cost, inequity, denied):
    return Objectives(cost=cost, inequity=inequity, requests_denied=denied, has_pay=True)


PAID = [paid(1000, 30, 200), paid(1005, 20, 90), paid(1020, 12, 30), paid(1021, 10, 20), paid(1100, 5, 0)]


def test_with_pay_inequity_is_traded_in_place_of_balance_and_crew_used():
    cheap = replace(PAID[0], balance=9, crew_used=9)
    assert front([cheap, replace(cheap, cost=1001, balance=1, crew_used=1), PAID[1]], lambda each: each, Wishes()) == [
        cheap,
        PAID[1],
    ]


@pytest.mark.parametrize(("within", "expected"), [(None, 2), (0, 0), (0.019, 1), (0.5, 3)])
def test_the_best_compromise_within_a_share_of_the_cheapest_is_recommended(within, expected):
    assert recommended(PAID, Wishes(within=within)) == expected


def test_without_pay_the_cheapest_is_recommended():
    assert recommended([Objectives(0, 1000, 9.0, 5, 90), Objectives(0, 1001, 1.0, 5, 0)], Wishes()) == 0


def test_a_recommended_roster_that_is_not_the_cheapest_is_kept_and_labelled():
    assert front(PAID, lambda each: each, Wishes(most=2)) == [PAID[0], PAID[2]]
    assert labels_of([PAID[2], PAID[0]], {}) == [["most requests granted", "fairest", "recommended"], ["cheapest"]]


def test_rosters_that_lie_close_together_on_the_scale_of_the_front_are_one():
    near = paid(1022, 10, 17)
    assert len(front([*PAID, near], lambda each: each, Wishes())) == len(PAID)
    assert len(front([*PAID[2:4], near], lambda each: each, Wishes())) == 3


def test_limits_leave_only_the_rosters_within_them_or_else_a_warning():
    within = Wishes(limits={"requests_denied": 30, "cost": 1050})
    assert front(PAID, lambda each: each, within) == PAID[2:4] and unmet_limits(PAID, within) == []
    beyond = Wishes(limits={"inequity": 4})
    assert front(PAID, lambda each: each, beyond) == PAID
    assert "limits.inequity=4 (least found: 5)" in unmet_limits(PAID, beyond)[0]


def test_where_no_roster_meets_a_limit_the_nearest_is_recommended():
    alternatives = [paid(1000, 15, 25), paid(1004, 8, 33), paid(1005, 7, 90), paid(1500, 7, 20)]
    assert recommended(alternatives, Wishes()) == 1
    assert recommended(alternatives, Wishes(limits={"requests_denied": 15})) == 0


def test_every_objective_may_be_limited():
    limits = read_config([f"limits.{each.name}=1" for each in OBJECTIVES]).settings().given_limits
    assert limits == {each.name: 1 for each in OBJECTIVES}


WORTHS = {"inequity": 100, "requests_denied": 500, "crew_changes": 150, "delay_risk": 150, "strain": 75}


def priced(cost, **figures):
    usual = {"inequity": 10, "requests_denied": 86, "crew_changes": 1400, "delay_risk": 4000, "strain": 9000}
    return Objectives(cost=cost, **usual | figures, has_pay=True)


def offered(*rosters, **wishes):
    return front(rosters, lambda each: each, Wishes(**{"worths": WORTHS} | wishes))


def test_the_recommended_roster_has_the_least_sum_of_cost_and_worths():
    rosters = [priced(20_000_000), priced(20_111_000, crew_changes=1246), priced(20_012_000, delay_risk=3900)]
    assert recommended(rosters, Wishes(worths=WORTHS)) == 2
    assert recommended(rosters, Wishes(worths=WORTHS | {"crew_changes": 800})) == 1
    assert recommended(rosters, Wishes(worths=WORTHS | {"crew_changes": 800}, within=0.005)) == 2


def test_a_roster_that_is_a_little_better_in_all_else_is_not_passed_over_for_a_trifle():
    cheap = priced(20_000_000)
    better = priced(20_012_000, inequity=9.9, requests_denied=80, crew_changes=1300, delay_risk=3950, strain=8900)
    assert offered(cheap, better) == [cheap, better] and recommended([cheap, better], Wishes(worths=WORTHS)) == 1


def test_no_roster_is_offered_that_no_sensible_worths_would_choose():
    cheap = priced(1_000_000)
    harsh = priced(1_000_100, inequity=9.3, requests_denied=1410)
    safe, between = priced(1_400_000, delay_risk=3000), priced(1_390_000, delay_risk=3500)
    assert offered(cheap, harsh, between, safe) == [cheap, safe]
    assert offered(cheap, harsh, between, safe, worths={}) == [cheap, harsh, between, safe]


def test_the_roster_nearest_to_a_limit_stays_whatever_its_worth():
    cheap, harsh = priced(1_000_000), priced(1_500_000, inequity=9, requests_denied=1410)
    assert offered(cheap, harsh, limits={"inequity": 5}) == [cheap, harsh]


def test_the_recommended_roster_takes_the_place_of_its_near_copy():
    cheap = priced(20_000_000)
    copy, best = priced(20_010_000, delay_risk=3000), priced(20_010_100, delay_risk=2995)
    assert offered(cheap, copy, best) == [cheap, best]


def test_a_near_copy_at_the_same_cost_is_not_kept_as_the_cheapest():
    copy, best = priced(20_000_000, inequity=9.999), priced(20_000_000, delay_risk=3995)
    assert offered(copy, best) == [best]


def test_a_small_share_of_an_objective_earns_a_place_if_it_is_worth_much():
    cheap = priced(20_000_000)
    assert len(offered(cheap, priced(20_016_000, crew_changes=cheap.crew_changes - 60))) == 2
    assert offered(cheap, priced(20_016_000, crew_changes=cheap.crew_changes - 20)) == [cheap]
