from crewsched.results.advice import Offer, advice_on

CHEAPEST = Offer("A01", 1_400_000, 213, 12.0, 25.0, 226, True)
BETTER = Offer("A02", 1_421_000, 47, 6.0, 12.0, 226, True)
FAIREST = Offer("A03", 1_500_000, 48, 5.9, 7.0, 226, True)


def test_the_recommendation_says_what_its_money_buys_in_both_languages():
    first, second = advice_on([BETTER, CHEAPEST, FAIREST])
    assert first.english == (
        "A02 is recommended, at R$ 1,421,000. Against the cheapest, A01: R$ 21,000 more (1.5%) grants 166 more "
        "requests and halves the spread of hours, from 12.0 to 6.0 h."
    )
    assert "R$ 21.000 a mais (1,5%) atende mais 166 pedidos e corta pela metade" in first.portuguese
    assert "A03 is the fairest" in second.english
    assert "denies 1 more request and shares the work more evenly" in second.english


def test_a_much_better_roster_for_little_more_is_pointed_out_beside_a_recommended_cheapest():
    def advice(other):
        return " ".join(each.english for each in advice_on([CHEAPEST, other]))

    assert "A02 is much better for little more: R$ 21,000 more" in advice(BETTER)
    assert "much better" not in advice(BETTER._replace(cost=1_440_000))
    assert "much better" not in advice(BETTER._replace(denied=190, unfairness=22.0))


def test_the_thesiss_cost_is_not_called_reais():
    offers = [each._replace(has_pay=False) for each in (CHEAPEST, BETTER._replace(crew_used=229))]
    text = " ".join(each.english for each in advice_on(offers))
    assert "R$" not in text and "uses 3 more crew" in text


def test_a_re_plan_says_that_its_amounts_include_the_cost_of_changes():
    assert "cost of changes" in advice_on([CHEAPEST, BETTER._replace(change_cost=9_200)])[-1].english
    assert "cost of changes" not in advice_on([CHEAPEST, BETTER])[-1].english
