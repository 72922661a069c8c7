"""The lower bound against optima found by trying every roster."""

import random

import numpy as np
import pytest
from long_haul import dawn_flights, tiny_dawn_flights, tiny_long_haul

from crewsched.kernel.data.layout import COST, REFUSED, SEATS, Line
from crewsched.kernel.data.records import new_records
from crewsched.kernel.evaluator.evaluate import evaluate_line
from crewsched.model.costs import EMPTY_SEAT_PRICE
from crewsched.model.errors import NoLegalRosterError
from crewsched.model.instance import Activity, Airport
from crewsched.pairing.bound import improving_bounds
from crewsched.pairing.network import trip_network
from crewsched.pairing.relaxation import relaxation_of
from crewsched.results.run import Bound

from builders import RULE_SETS, at, flies, flight, instance, member, pack, round_trip, with_history
from exhaustive import legal_rosters, tiny_case


def tiny_instance(seed):
    rng = random.Random(seed)
    flights, place, minute = [], "A", 6 * 60
    for number in range(9):
        destination = rng.choice([code for code in "AABC" if code != place])
        minutes, seats = rng.choice([50, 110, 230]), rng.choice([{"captain": 1}] * 5 + [{"captain": 2}, {}])
        flights.append(flight(place + destination, 0, f"0:{minute}", minutes, f"F{number}", seats))
        place = destination if rng.random() < 0.85 else rng.choice("ABC")
        minute += minutes + rng.choice([-100, 30, 40, 60, 800, 1300])
    busy = (Activity(at(2, "09:00"), at(2, "15:00"), "training"),)
    crew = [
        member(),
        member("bia", rng.choice("AB"), rng.choice("AAB")),
        member("caio", activities=rng.choice([(), busy])),
    ]
    return instance(flights, crew, days=max(f.arrival for f in flights) // 1440 + 3, open_end=rng.random() < 0.5)


def legal_lines(packed, who):
    """The cheapest legal line for each set of seats."""
    lines, cheapest, stack = new_records(Line, len(packed.instance.crew)), {}, [[]]
    while stack:
        legs = stack.pop()
        lines["count"][who], lines["legs"][who, : len(legs)] = len(legs), legs
        if evaluate_line(packed.problem, lines, who) == REFUSED:
            continue
        seats = tuple(leg for leg in legs if leg % SEATS)
        if lines["violation_penalty"][who] == 0:
            cheapest[seats] = min(cheapest.get(seats, np.inf), lines["terms"][who, COST])
        later = range(legs[-1] // SEATS + 1 if legs else 0, len(packed.flights))
        stack += [[*legs, f * SEATS + seat] for f in later for seat in (0, 1) if not seat or packed.flights[f].seats]
    return cheapest


def optimum(packed):
    """The least score, and the fewest empty seats."""
    costs = {(): 0.0}
    for who in range(len(packed.instance.crew)):
        options, before, costs = legal_lines(packed, who), costs, {}
        for taken, cost in before.items():
            for seats, more in options.items():
                if all(taken.count(leg) < packed.problem.need[leg] for leg in seats):
                    key = tuple(sorted(taken + seats))
                    costs[key] = min(costs.get(key, np.inf), cost + more)
    seats = packed.instance.seats
    return min(cost + EMPTY_SEAT_PRICE * (seats - len(key)) for key, cost in costs.items()), seats - max(
        map(len, costs)
    )


def bound_of(packed):
    relaxation = relaxation_of(packed, trip_network(packed.problem, 10**6), 10**6)
    *_, last = None, *(improving_bounds(relaxation) if relaxation else ())
    return last


@pytest.mark.parametrize(("cost", "near"), [("costs.guaranteed_hours=5", 0.85), ("pay=cct", 0.7)])
def test_the_bound_is_never_above_the_optimum_and_mostly_near_it(cost, near, seeds):
    ratios, proven_empty = [], 0
    for seed in seeds(40):
        packed = pack(tiny_instance(seed), RULE_SETS[seed % 4], cost, max_landings=2 + seed % 3)
        try:
            bound = bound_of(packed)
        except NoLegalRosterError:
            continue
        score, empty_seats = optimum(packed)
        assert bound.score <= score and bound.empty_seats <= empty_seats, seed
        ratios.append(bound.score / score)
        proven_empty += bound.empty_seats
    assert len(ratios) > 0.6 * len(seeds(40)) and np.median(ratios) > near and proven_empty > len(seeds(40)) / 2


def test_seats_that_nobody_can_reach_are_counted():
    packed = pack(instance([*round_trip(0), flight("CD", 1, "10:00"), flight("AD", 2, "10:00")]))
    bound = bound_of(packed)
    assert bound.empty_seats == 2
    assert bound.score == pytest.approx(2 * EMPTY_SEAT_PRICE + 2000 + 900, abs=5)


def test_a_seat_too_many_for_a_dozen_members_is_in_the_first_proof():
    """Each of the 13 seats lacks only a thirteenth, and yet all their prices must reach that of an empty seat."""
    flights = [flight("BA", 0, "10:00", 60, f"F{number}") for number in range(13)]
    packed = pack(instance(flights, [member(f"m{number}", "A", "B") for number in range(12)]))
    relaxation = relaxation_of(packed, trip_network(packed.problem, 10**6), 10**6)
    first, *_, last = filter(None, improving_bounds(relaxation))
    assert last.empty_seats == 1
    assert first.score == pytest.approx(last.score, abs=0.05 * EMPTY_SEAT_PRICE)


def belied_bounds(seeds, case=tiny_case):
    """Fails on the first. Returns each bound's share of the optimum."""
    ratios = []
    for seed in seeds:
        packed = case(seed)
        rosters = legal_rosters(packed)
        if bound := packed.instance.seats and rosters and bound_of(packed):
            seats = packed.instance.seats
            score = min(cost + EMPTY_SEAT_PRICE * (seats - len(filled)) for filled, cost in rosters.items())
            assert bound.score <= score and bound.empty_seats <= seats - max(map(len, rosters)), seed
            ratios.append(bound.score / score if score else 1)
    return ratios


def test_the_bound_also_holds_for_the_rosters_that_only_the_checker_knows(seeds):
    ratios = belied_bounds(seeds(80))
    assert len(ratios) > len(seeds(80)) / 4 and np.median(ratios) > 0.85


def test_the_bound_holds_on_long_haul(seeds):
    ratios = belied_bounds(seeds(80), tiny_long_haul)
    assert len(ratios) > len(seeds(80)) / 4 and np.median(ratios) > 0.85


def test_the_bound_allows_for_a_duty_that_is_legal_only_on_a_clock_brought_from_far_away():
    """The last duty lasts 10 h from 05:30, which only a body on Lisbon's clock may do."""
    added = {"international": True, "crew_type": "composite"}
    flights = [
        flight("AL", 0, "10:00", 560, **added),
        flight("LA", 3, "04:00", 560, **added),
        flight("AB", 4, "06:00", 270),
        flight("BA", 4, "11:00", 240),
    ]
    zones = {"A": Airport(timezone="UTC"), "L": Airport(timezone="Etc/GMT-3")}
    packed = pack(instance(flights, days=9, airports=zones, rest_classes={"": 1}), "rbac117b", days_off=None)
    assert max(map(len, legal_rosters(packed))) == 4
    assert belied_bounds([0], lambda _: packed) and bound_of(packed).empty_seats == 0


@pytest.mark.parametrize(("minutes_over", "empty_seats"), [(0, 0), (15, 2), (200, 2)])
def test_a_trip_that_outlasts_the_span_by_a_little_is_no_part_of_the_bound(minutes_over, empty_seats):
    """The span also holds the brief, the second flight, its debrief and 12 h of rest: 14 h in all."""
    flights = [flight("AB", 0, "10:00", 60), flight("BA", 0, f"140:{minutes_over}", 60)]
    packed = pack(instance(flights, days=12), days_off=None)
    assert bound_of(packed).empty_seats == empty_seats == 2 - max(map(len, legal_rosters(packed)))


def early_case(seed):
    """One long trip whose duties mostly touch the early hours, with more than one way home."""
    rng = random.Random(seed)
    flights, day = [], 0
    for number, route in enumerate(["AB", "BC", "CB", rng.choice(["BC", "BA"]), "CA", "BA"]):
        hour = rng.choice(["00:50", "03:00", "03:00", "05:30", "06:20", "07:30", "13:00", "22:50"])
        flights.append(flight(route, day, hour, rng.choice([50, 110]), f"F{number}"))
        day += rng.choice([1, 1, 1, 1, 0, 2] if number < 3 else [0, 1])
    airports = {code: Airport(timezone=rng.choice([None, None, "Etc/GMT+2", "Etc/GMT+5"])) for code in "ABC"}
    made = instance(flights, [member()], days=day + 3, airports=airports, pay=rng.choice([None, "cct"]))
    figures = rng.choice([{}, {}, {}, {"early_ride_home": False}, {"early_reset": False}])
    return pack(made, rng.choice(["lei13475", "rbac117b"]), days_off=None, max_single_days_off=None, **figures)


def test_the_bound_holds_where_it_counts_early_duties_in_a_row(seeds):
    ratios = belied_bounds(seeds(150), early_case)
    assert len(ratios) == len(seeds(150)) and np.median(ratios) > 0.99


@pytest.mark.parametrize("rules", ["lei13475", "rbac117b"])
@pytest.mark.parametrize(("ride_home", "empty_seats"), [("true", 1), ("false", 3)])
def test_a_third_early_duty_is_proven_unfillable_and_the_two_before_it_need_the_ride_home(
    rules, ride_home, empty_seats
):
    flights = [flight(route, day, "03:00") for day, route in enumerate(["AB", "BC", "CA"])]
    packed = pack(instance(flights, days=6), rules, f"rules.early_ride_home={ride_home}", days_off=None)
    assert bound_of(packed).empty_seats == empty_seats == 3 - max(map(len, legal_rosters(packed)))


@pytest.mark.parametrize(
    "made",
    [
        instance([flight("AB", -1, "23:00", seats={}), flight("BA", 0, "00:30")], days=4),
        instance([flight("AB", 3, "10:00"), flight("BA", 6, "10:00", seats={})], days=4),
        with_history(
            instance([flight("BA", 0, "00:30"), flight("BA", 0, "20:00", seats={})], days=4),
            flies([flight("AB", -1, "23:00")]),
            0,
        ),
    ],
    ids=["a deadhead before the horizon", "one long after it", "the history's duty"],
)
def test_a_seat_that_only_the_search_cannot_reach_is_not_proven_unfillable(made):
    packed = pack(made, days_off=None)
    [cost] = [cost for filled, cost in legal_rosters(packed).items() if filled]
    bound = bound_of(packed)
    assert bound.empty_seats == 0 and bound.score <= cost


def test_the_bound_follows_the_price_of_an_empty_seat():
    packed = pack(instance([*round_trip(0), flight("CD", 1, "10:00")]), "lei13475", "costs.empty_seat=50000")
    assert bound_of(packed) == Bound(pytest.approx(50_000 + 2000 + 900, abs=5), 1)


def test_with_pay_the_bound_holds_the_ground_work_and_is_withheld_where_two_works_may_share_a_meal():
    trainee = member(activities=(Activity(at(4, "10:00"), at(4, "16:00"), "training"),))
    made = instance(round_trip(0), [trainee], pay="cct")
    assert bound_of(pack(made)).score == pytest.approx(2 * 105.03, abs=1.1)
    assert bound_of(pack(made, "lei13475", "rules.rest=null")) is None


def test_two_bases_in_one_city_are_two_groups_since_their_transfers_differ():
    city = {code: Airport(city="X") for code in "AC"}
    packed = pack(instance(round_trip(0), [member("a", "A"), member("b", "C"), member("c", "A")], airports=city))
    assert trip_network(packed.problem, 1000).group_of.tolist() == [0, 1, 0]


def test_the_bound_holds_however_a_member_comes_by_a_clock_from_abroad(seeds):
    assert len(belied_bounds(seeds(24), tiny_dawn_flights)) > len(seeds(24)) / 2


@pytest.mark.parametrize(
    ("start", "out", "layover", "back", "gaps", "empty"),
    [
        pytest.param("A", "AL", 0, "16:00", [2, 1], 2, id="too short a layover to adapt"),
        pytest.param("A", "AL", 3, "14:00", [2, 1, 1], 1, id="adapted, for two duties only"),
        pytest.param("A", "AL", 3, "01:00", [1, 1, 1], 0, id="and for one more while still acclimatised"),
        pytest.param("N", "NL", 0, "14:00", [2, 1, 1], 1, id="two zones at a time"),
        pytest.param("L", "NL", 3, "14:00", [2, 1], 1, id="beginning abroad"),
    ],
)
def test_the_bound_allows_a_clock_from_abroad_just_to_those_who_could_have_it(start, out, layover, back, gaps, empty):
    history = [flight("AL", -2, "08:00", 500)] if start == "L" else []
    packed = dawn_flights(out, layover, gaps, [member(start_airport=start)], (back, "06:00"), history)
    assert packed.instance.seats - max(map(len, legal_rosters(packed))) == empty
    assert belied_bounds([0], lambda _: packed) == [pytest.approx(1, abs=0.01)]
