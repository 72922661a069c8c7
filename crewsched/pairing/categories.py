"""The crew in categories, such as the captains of one fleet. No two can fill the same seat, so each is paired alone."""

from typing import NamedTuple

import numpy as np

from crewsched.kernel.data.layout import NONE, SEATS, Problem
from crewsched.kernel.data.records import Array
from crewsched.pairing.components import components_of
from crewsched.pairing.network import TripNetwork


class Categories(NamedTuple):
    """Category 0 also holds the members who can fill no seat, and the seats that nobody can fill."""

    count: int  # type: ignore[assignment]
    of_members: Array
    of_legs: Array  # NONE where no seat is to be filled


def categories_of(problem: Problem, network: TripNetwork) -> Categories:
    groups = int(np.count_nonzero(network.owners["member"] == NONE))
    legs = np.flatnonzero(problem.need)
    # A post is one seat on one kind of flight.
    posts, post_of = np.unique(problem.flights["kind"][legs // SEATS] * SEATS + legs % SEATS, return_inverse=True)
    fillers, filled = np.nonzero(network.stand_ins.allowed[:groups, posts // SEATS] >> (posts % SEATS) & 1)
    component = components_of(groups + len(posts), fillers, groups + filled)
    used = np.unique(component[fillers])
    category = np.where(np.isin(component, used), np.searchsorted(used, component), 0)
    of_legs = np.full(len(problem.need), NONE)
    of_legs[legs] = category[groups + post_of]
    return Categories(max(1, len(used)), category[network.group_of], of_legs)
