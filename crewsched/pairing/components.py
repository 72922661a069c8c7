"""The connected components of a graph."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from crewsched.kernel.data.records import Array


def components_of(nodes: int, ends: Array, other_ends: Array) -> Array:
    """By node: the number of its component."""
    edges = coo_array((np.ones(len(ends), bool), (ends.astype(np.int32), other_ends.astype(np.int32))), (nodes, nodes))
    return connected_components(edges, directed=False)[1]
