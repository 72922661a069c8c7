"""Sums and differences of periods of time."""

from itertools import pairwise

Periods = list[tuple[int, int]]


def difference(periods: Periods, holes: Periods) -> Periods:
    """The time in any of `periods` and none of `holes`, in the fewest pieces."""
    edges = sorted({edge for period in periods + holes for edge in period})
    pieces: Periods = []
    for start, end in pairwise(edges):
        if any(a <= start < b for a, b in periods) and not any(a <= start < b for a, b in holes):
            pieces.append((pieces.pop()[0] if pieces and pieces[-1][1] == start else start, end))
    return pieces
