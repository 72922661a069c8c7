from dataclasses import replace

from crewsched import Objectives
from crewsched.model.costs import Worths
from crewsched.results.advice import Offer, advice_on

WORTHS = dict(Worths()) | {"inequity": 20 * 226}


def offer(name, cost, denied, spread, inequity, has_pay=True, **more):
    figures = {"crew_used": 226, "delay_risk": 400, "strain": 900} | more
    objectives = Objectives(
        cost=cost, requests_denied=denied, inequity=inequity, balance=spread, has_pay=has_pay, **figures
    )
    return Offer(name, objectives, spread)


def changed(each, **figures):
    return each._replace(objectives=replace(each.objectives, has_pay=True, **figures))


CHEAPEST = offer("A01", 1_400_000, 213, 12.0, 25.0)
BETTER = offer("A02", 1_421_000, 47, 6.0, 12.0)
FAIREST = offer("A03", 1_500_000, 48, 5.9, 7.0)
SAFEST = offer("A04", 1_430_000, 47, 6.0, 12.0, delay_risk=100, strain=1000)


def english(*offers, worths=WORTHS):
    return [each.english for each in advice_on(offers, worths)]


def test_three_sentences_say_what_the_choice_is_in_both_languages():
    assert english(BETTER, CHEAPEST, FAIREST, SAFEST) == [
        "A02 is recommended: it is the best value, at R$ 1,421,000.",
        "The cheapest, A01, costs R$ 21,000 less (1.5%), but denies 166 more requests and widens the spread of hours "
        "from 6.0 to 12.0 h.",
        "If delays matter most, choose A04: it costs R$ 9,000 more (0.6%) and raises the strain from 900 to 1,000, but "
        "cuts the delay risk from 400 to 100.",
    ]
    assert advice_on([BETTER, CHEAPEST, FAIREST], WORTHS)[2].portuguese == (
        "Se a equidade pesa mais, escolha A03: custa R$ 79.000 a mais (5,6%) e nega mais 1 pedido, mas reparte melhor "
        "o trabalho."
    )


def test_the_third_sentence_goes_by_the_stated_worths():
    assert "A03" in english(BETTER, CHEAPEST, FAIREST, SAFEST, worths=WORTHS | {"delay_risk": 10})[2]


def test_a_roster_that_only_ties_is_not_said_to_grant_more():
    assert not any("requests matter" in each for each in english(BETTER, CHEAPEST, SAFEST))


def test_weighted_requests_are_not_passed_off_as_a_count():
    assert "denies 166 more requests by weight" in english(BETTER._replace(counts_requests=False), CHEAPEST)[1]


def test_a_much_better_roster_for_little_more_is_pointed_out_beside_a_recommended_cheapest():
    assert english(CHEAPEST, BETTER)[1] == (
        "A02 is much better for little more: it costs R$ 21,000 more (1.5%), but grants 166 more requests and halves "
        "the spread of hours from 12.0 to 6.0 h."
    )
    assert "much better" not in english(CHEAPEST, changed(BETTER, cost=1_440_000))[1]
    assert "much better" not in english(CHEAPEST, changed(BETTER, requests_denied=190, inequity=22.0))[1]


def test_the_thesiss_cost_is_not_called_reais():
    offers = offer("A01", 1000, 20, 12, 0, False), offer("A02", 1010, 2, 12, 0, False, crew_used=229)
    text = " ".join(english(*offers, worths={}))
    assert "R$" not in text and "uses 3 more crew" in text


def test_a_re_plan_says_that_its_amounts_include_the_cost_of_changes():
    assert "with the cost of changes" in english(CHEAPEST, changed(BETTER, change_cost=9_200))[0]
    assert "cost of changes" not in " ".join(english(CHEAPEST, BETTER))
