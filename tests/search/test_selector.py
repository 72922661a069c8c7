"""How the operators share the time."""

import numpy as np
import pytest

from crewsched.model.tuning import Selection
from crewsched.search.hybrid.operators.selector import Selectors

FIGURES = Selection(memory=12, credit=0.5)


def time_shares(efforts, rewards, shares, seconds_left=lambda turn: None, selector=None, elite=0, turns=1500):
    selector = selector or Selectors(2, len(efforts), FIGURES)
    shares, spent = np.array(shares, float), np.zeros(len(efforts))
    for turn in range(turns):
        chosen = selector.choose(elite, shares, seconds_left(turn))
        selector.learn(elite, shares, chosen, rewards[chosen], efforts[chosen])
        spent[chosen] += efforts[chosen]
    return spent / spent.sum()


def test_with_no_gains_time_goes_by_share_however_long_a_try_takes():
    assert time_shares([0.2, 2, 0.5, 0.5], [0] * 4, [1, 1, 2, 0]) == pytest.approx([0.25, 0.25, 0.5, 0], abs=0.02)


def test_the_one_that_gains_most_in_a_second_gets_most_and_none_goes_out_of_use():
    quick, slow, idle = time_shares([0.2, 2, 0.5], [1, 2, 0], [1, 1, 1])
    assert quick > 3 * slow > 3 * idle > 0.03


def test_a_slow_one_gets_its_share_though_it_fits_only_at_the_start_of_an_epoch():
    shares = time_shares([0.2, 1.5], [0, 0], [1, 1], lambda turn: 2 if turn % 6 == 0 else 0.5)
    assert shares == pytest.approx([0.5, 0.5], abs=0.03)
    assert time_shares([0.2, 1.5], [0, 5], [1, 1], lambda turn: 0.5)[1] < 0.02


def test_a_new_elite_spends_little_on_what_has_failed_the_others():
    selector = Selectors(2, 2, FIGURES)
    time_shares([1, 1], [5, 0], [1, 1], selector=selector, turns=100)
    informed = time_shares([1, 1], [5, 0], [1, 1], selector=selector, elite=1, turns=4)
    assert informed[1] == 0 < time_shares([1, 1], [5, 0], [1, 1], turns=4)[1]
