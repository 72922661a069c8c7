from crewsched.checker.explanations.margins import margins, totals

from builders import at, flies, flight, instance, off, pack, round_trip, verdict_on, view_of, with_history


def shares(packed, rows):
    return {margin.rule: margin.share for margin in margins(view_of(packed, rows).timelines[0])}


def test_margins_and_totals():
    flights = [flight("AB", 0, "06:00", 240), flight("BA", 1, "10:00", 120)]
    packed = pack(instance(flights))
    [timeline] = view_of(packed, (*flies(flights), *off(at(2, "00:30"), at(7)))).timelines
    nearest = {margin.rule: (margin.actual, margin.limit) for margin in margins(timeline)}
    assert (nearest["max_duty"], nearest["rest"], nearest["max_span"]) == ((300, 540), (1380, 720), (2580, 8640))
    assert tuple(totals(timeline)) == (6, 8, 2, 0, 1, 1, 4, 1, 0)


def test_an_allowed_extra_landing_is_at_the_limit_and_not_past_it():
    flights = [flight(("AB", "BA")[leg % 2], 0, f"{8 + leg}:00", 30) for leg in range(5)]
    made = instance(flights, open_end=True, days=1)
    assert shares(pack(made, extra_landing=True), flies(flights))["max_landings"] == 1
    assert shares(pack(made), flies(flights))["max_landings"] == 1.25


def test_a_week_of_the_history_that_the_roster_adds_nothing_to_has_no_margin():
    past = flies([each for day in (-3, -2, -1) for each in round_trip(day)])
    packed = pack(with_history(instance(round_trip(7), days=9), past, 0), max_work_7_days=420, days_off=None)
    rows = flies(round_trip(7)) + off(at(1), at(7))
    assert verdict_on(packed, rows).legal and shares(packed, rows)["max_work_7_days"] == 0.5
