"""The empty seats that an operator may set out to fill."""

import numpy as np

from crewsched.kernel.data.layout import NONE
from crewsched.kernel.data.records import Array
from crewsched.search.hybrid.operators.generation import Generation
from crewsched.search.initial import seats_left

FILLING_CHANCE = 0.5
HOPELESS = 0.5  # of an empty seat's price: a seat that construction priced this far above its like is not worth a try


def seats_to_fill(generation: Generation) -> Array:
    """The legs with an empty seat that is worth a try, or none if this generation is not to look for one.

    Only the cheapest roster looks, since the other elites get their seats from it.
    """
    context = generation.context
    if context.is_aimed or generation.rng.random() >= FILLING_CHANCE:
        return np.zeros(0, int)
    return hopeful_seats(generation)


def hopeful_seats(generation: Generation) -> Array:
    """The legs with an empty seat that some later generation may fill."""
    context = generation.context
    categories = context.month.categories.of_legs
    legs = np.flatnonzero((seats_left(context.problem, generation.child) > 0) & (categories != NONE))
    prices = context.local.prices
    # Where a category is short of crew, all its seats are dear, and yet any of them could be filled.
    usual = {category: np.median(prices[categories == category]) for category in np.unique(categories[legs])}
    return legs[prices[legs] - [usual[category] for category in categories[legs]] < HOPELESS * context.month.seat_price]
