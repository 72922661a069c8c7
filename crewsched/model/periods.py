"""Sums and differences of periods of time."""

Periods = list[tuple[int, int]]


def difference(periods: Periods, holes: Periods) -> Periods:
    """The time in any of `periods` and none of `holes`, in the fewest pieces."""
    pieces: Periods = []
    for start, end in sorted(periods):
        if pieces and start <= pieces[-1][1]:
            pieces[-1] = pieces[-1][0], max(pieces[-1][1], end)
        elif start < end:
            pieces.append((start, end))
    for opens, closes in (hole for hole in holes if hole[0] < hole[1]):
        sides = (side for start, end in pieces for side in ((start, min(end, opens)), (max(start, closes), end)))
        pieces = [(start, end) for start, end in sides if start < end]
    return pieces
