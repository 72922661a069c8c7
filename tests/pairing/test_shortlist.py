import numpy as np

from crewsched.pairing.column_generation import FULL_ONE_IN, ColumnGeneration, Scope
from crewsched.pairing.master_rows import Month
from crewsched.pairing.network import narrowed, trip_network

from builders import flight, instance, member, pack

SHUTTLES = [
    flight(route, day, f"{hour:02}:{minute}", 40)
    for day in range(4)
    for hour in range(8, 18)
    for route, minute in (("AB", "00"), ("BA", "10"))
]
PROBLEM = pack(instance(SHUTTLES, [member(name) for name in "abcdefgh"], pay="cct")).problem
NETWORK = trip_network(PROBLEM, 10**6)


def duties_in(network):
    duties = []
    for last, parent in zip(network.nodes["flight"].tolist(), network.nodes["parent"].tolist()):
        duties.append((*(duties[parent] if parent >= 0 else ()), last))
    return duties


def test_a_narrowed_network_has_the_chosen_duties_and_those_that_they_extend():
    whole = duties_in(NETWORK)
    chosen = np.random.default_rng(1).choice(len(whole), 50)
    network = narrowed(NETWORK, chosen)
    duties = duties_in(network)
    assert set(duties) == {whole[each][: legs + 1] for each in chosen for legs in range(len(whole[each]))}
    firsts = np.repeat(np.arange(len(PROBLEM.flights)), np.diff(network.first_node))
    assert [each[0] for each in duties] == firsts.tolist()


def test_the_shortlist_is_short_and_yet_holds_a_duty_for_nearly_every_seat():
    month = Month(PROBLEM, NETWORK, np.zeros(len(PROBLEM.members), bool))
    members = np.flatnonzero(PROBLEM.members["seat"] == 1)
    seats = PROBLEM.need * (np.arange(len(PROBLEM.need)) % 8 == 1)
    scope = Scope(seats, members, range(len(PROBLEM.flights)), month.away(members))
    pairing = ColumnGeneration(month, scope, np.zeros(len(month.rows)), np.random.default_rng(1))
    for _ in range(2 * FULL_ONE_IN):
        pairing.round(40)
    listed = pairing.shortlist.network.nodes
    assert len(listed) < 0.7 * len(NETWORK.nodes)
    assert np.isin(np.flatnonzero(seats) // 8, listed["flight"]).mean() > 0.95
