"""The trades of whole trips with one colleague that would grant more of a request.

The search makes the best of them, and the explanation of a denial says what is wrong with the best that is left.
"""

import math
from typing import Annotated

from crewsched.kernel.data.layout import (
    LAYOVER,
    NONE,
    REFUSED,
    REQUESTS_DENIED,
    SEATS,
    TERM_COUNT,
    Line,
    Lines,
    Problem,
    RequestRow,
)
from crewsched.kernel.data.lines import (
    flight_of,
    may_sit,
    meets_a_conflict,
    place_before,
    position_of,
    splice,
    starts_duty,
    trip_end,
)
from crewsched.kernel.data.records import (
    Array,
    Bundle,
    Flags,
    Int64,
    Record,
    Records,
    copy_record,
    floats,
    new_record,
    new_records,
)
from crewsched.kernel.evaluator.evaluate import evaluate
from crewsched.kernel.evaluator.requests import weight_denied
from crewsched.kernel.jit import entry, inline, kernel
from crewsched.model.horizon import DAY

REACH = 3 * DAY  # a trip this near to a request's days may be in its way, through its rest or a single day off
MOST_TRIPS = 4  # that the member gives at once
MOST_FOUND = 4096
ROUNDING = 1e-9
OWN, THEIRS, REST = range(3)  # the scratch lines


class Trade(Record):
    """The member gives their legs low:high for a colleague's start:stop. Its figures are changes."""

    other: int  # the colleague, or NONE if the legs are only dropped
    low: int  # a position in the member's line
    high: int  # likewise
    start: int  # a position in the colleague's
    stop: int  # likewise
    gain: float  # the weight of the request that is granted
    penalty: float  # of the line that breaks a rule, if one does
    terms: Annotated[Array, floats(TERM_COUNT)]  # of both lines together
    theirs_denied: float  # the colleague's part of the requests denied
    block: int  # of the member's line; the colleague's changes the other way
    early: int  # likewise
    nights: int  # likewise


class TradeQuery(Record):
    who: int  # the member
    request: int  # its place among theirs
    denied: float  # of its weight, before any trade
    offers: int  # how many of the colleagues' trips have the layover that is asked for
    count: int  # how many legal trades were found
    legs_evaluated: Int64  # for this query
    trade: Trade  # the one in hand
    dropped: Trade  # of the trades with nobody that grant more, the least illegal; an infinite penalty if none
    barred: Trade  # likewise of those that break a rule for the member
    declined: Trade  # and of those that break one only for the colleague


class TradeFinder(Bundle):
    query: TradeQuery
    found: Records[Trade]
    scratch: Lines


def new_trade_finder() -> TradeFinder:
    return TradeFinder(new_record(TradeQuery), new_records(Trade, MOST_FOUND), new_records(Line, REST + 1))


def legal_trades(
    problem: Problem, finder: TradeFinder, lines: Lines, who: int, request: int, may_trade: Array
) -> Records[Trade]:
    """`may_trade` is by member. The lines must be evaluated."""
    finder.query["who"] = who
    finder.query["request"] = request
    _find(problem, finder, lines, may_trade)
    return finder.found[: finder.query["count"]]


@entry
def _find(problem: Problem, finder: TradeFinder, lines: Lines, may_trade: Flags) -> None:
    query = finder.query
    who = query.who
    line = lines[who]
    query.count = query.offers = query.legs_evaluated = 0
    query.dropped.penalty = query.barred.penalty = query.declined.penalty = math.inf
    count = evaluate(problem, who, line, False)
    query.denied = 0.0 if count == REFUSED else weight_denied(problem, problem.members[who], count, query.request)
    if query.denied < ROUNDING:
        return
    first, last = _rows_of(problem, query)
    low = trip_end(problem, who, line, position_of(line, problem.run.frozen_legs // SEATS))
    if first.kind == LAYOVER:
        _ask_for_layovers(problem, finder, lines, may_trade, first, low)
        return
    while low < line.count and flight_of(problem, line.legs[low]).report < last.closes + REACH:
        high = low
        gained = 0.0
        for _ in range(MOST_TRIPS):
            high = min(trip_end(problem, who, line, high + 1), line.count)
            if flight_of(problem, line.legs[high - 1]).release > first.opens - REACH:
                gained = _offer_around(problem, finder, lines, may_trade, low, high, gained)
        low = trip_end(problem, who, line, low + 1)


@inline
def _rows_of(problem: Problem, query: TradeQuery) -> tuple[RequestRow, RequestRow]:
    """The request's first row and its last."""
    member = problem.members[query.who]
    first = last = NONE
    for row in range(member.requests_from, member.requests_to):
        if problem.requests[row].request == query.request:
            first = row if first == NONE else first
            last = row
    return problem.requests[first], problem.requests[last]


@inline
def _offer_around(
    problem: Problem, finder: TradeFinder, lines: Lines, may_trade: Array, low: int, high: int, gained: float
) -> float:
    """Offer these trips to every colleague, if each end of them is in the way. Returns what dropping them grants."""
    query = finder.query
    line = lines[query.who]
    second = trip_end(problem, query.who, line, low + 1)
    without_the_first = _gain_by_dropping(problem, finder, line, second, high) if second < high else 0.0
    gain = _gain_by_dropping(problem, finder, line, low, high)
    if gain > max(gained, without_the_first) + ROUNDING:
        query.trade.other = NONE
        _keep_if_nearer(query.dropped, query.trade, finder.scratch[OWN].violation_penalty)
        for other in range(len(lines)):
            if _is_colleague(problem, may_trade, query.who, other) and may_sit(problem, other, line.legs[low]):
                _offer(problem, finder, lines, other, low, high)
    return max(gain, gained)


@kernel
def _gain_by_dropping(problem: Problem, finder: TradeFinder, line: Line, low: int, high: int) -> float:
    set_legs_of(finder.query.trade, low, high, 0, 0)
    splice(finder.scratch[OWN], line, low, high, line, 0, 0)
    return _gain(problem, finder)


@inline
def _gain(problem: Problem, finder: TradeFinder) -> float:
    """Evaluate the member's trial line."""
    query = finder.query
    query.legs_evaluated += finder.scratch[OWN].count
    count = evaluate(problem, query.who, finder.scratch[OWN], False)
    return (
        0.0
        if count == REFUSED
        else query.denied - weight_denied(problem, problem.members[query.who], count, query.request)
    )


@inline
def _offer(problem: Problem, finder: TradeFinder, lines: Lines, other: int, low: int, high: int) -> None:
    """For the colleague's trips that clash with these or, if none does, for nothing or for any one trip."""
    theirs = lines[other]
    start, stop = _clashing(problem, other, theirs, lines[finder.query.who], low, high)
    _try(problem, finder, lines, other, low, high, start, stop)
    if start < stop:
        return
    start = trip_end(problem, other, theirs, 0)
    while start < theirs.count:
        stop = trip_end(problem, other, theirs, start + 1)
        _try(problem, finder, lines, other, low, high, start, stop)
        start = stop


@inline
def _ask_for_layovers(
    problem: Problem, finder: TradeFinder, lines: Lines, may_trade: Array, asked: RequestRow, movable: int
) -> None:
    """Ask for each colleague's trip that has the layover, as `_offer` offers. `movable` is the member's first trip."""
    who = finder.query.who
    line = lines[who]
    for other in range(len(lines)):
        theirs = lines[other]
        start = trip_end(problem, other, theirs, 0) if _is_colleague(problem, may_trade, who, other) else theirs.count
        while start < theirs.count:
            stop = trip_end(problem, other, theirs, start + 1)
            if _stays_there(problem, asked, theirs, start, stop) and may_sit(problem, who, theirs.legs[start]):
                finder.query.offers += 1
                low, high = _clashing(problem, who, line, theirs, start, stop)
                _try(problem, finder, lines, other, low, high, start, stop)
                low = movable if low == high else line.count
                while low < line.count:
                    high = trip_end(problem, who, line, low + 1)
                    _try(problem, finder, lines, other, low, high, start, stop)
                    low = high
            start = stop


@inline
def _is_colleague(problem: Problem, may_trade: Array, who: int, other: int) -> bool:
    return other != who and may_trade[other] and problem.members[other].base == problem.members[who].base


@inline
def _stays_there(problem: Problem, asked: RequestRow, line: Line, start: int, stop: int) -> bool:
    for position in range(start, stop):
        flight = flight_of(problem, line.legs[position])
        is_there = flight.destination == asked.figure and asked.opens <= flight.release < asked.closes
        if is_there and starts_duty(problem, line, position + 1):
            return True
    return False


@kernel
def _clashing(problem: Problem, who: int, line: Line, source: Line, low: int, high: int) -> tuple[int, int]:
    """The legs of the line's trips that leave no rest before or after the source's legs low:high."""
    report = flight_of(problem, source.legs[low]).report
    rested = flight_of(problem, source.legs[high - 1]).rested
    start = 0
    stop = trip_end(problem, who, line, min(1, line.count))
    while start < line.count and flight_of(problem, line.legs[stop - 1]).rested <= report:
        start = stop
        stop = trip_end(problem, who, line, min(start + 1, line.count))
    stop = start
    while stop < line.count and flight_of(problem, line.legs[stop]).report < rested:
        stop = trip_end(problem, who, line, stop + 1)
    return start, stop


@kernel
def _try(
    problem: Problem, finder: TradeFinder, lines: Lines, other: int, low: int, high: int, start: int, stop: int
) -> None:
    query = finder.query
    trade = query.trade
    own = finder.scratch[OWN]
    theirs = finder.scratch[THEIRS]
    trade.other = other
    set_legs_of(trade, low, high, start, stop)
    if _is_frozen(problem, lines[query.who], low, high) or _is_frozen(problem, lines[other], start, stop):
        return
    if not traded(problem, lines, query.who, trade, own, theirs, finder.scratch[REST]):
        return
    trade.gain = _gain(problem, finder)
    if trade.gain < ROUNDING or meets_a_conflict(problem, lines, query.who, own):
        return
    if own.violation_penalty > 0:
        _keep_if_nearer(query.barred, trade, own.violation_penalty)
        return
    query.legs_evaluated += theirs.count
    if evaluate(problem, other, theirs, False) == REFUSED or meets_a_conflict(problem, lines, other, theirs):
        return
    if theirs.violation_penalty > 0:
        _keep_if_nearer(query.declined, trade, theirs.violation_penalty)
    elif query.count < len(finder.found):
        _set_figures(trade, lines[query.who], own, lines[other], theirs)
        copy_record(finder.found[query.count], trade)
        query.count += 1


@inline
def _is_frozen(problem: Problem, line: Line, low: int, high: int) -> bool:
    return low < high and line.legs[low] < problem.run.frozen_legs


@inline
def set_legs_of(trade: Trade, low: int, high: int, start: int, stop: int) -> None:
    trade.low = low
    trade.high = high
    trade.start = start
    trade.stop = stop


@inline
def _keep_if_nearer(nearest: Trade, trade: Trade, penalty: float) -> None:
    if penalty < nearest.penalty:
        copy_record(nearest, trade)
        nearest.penalty = penalty


@inline
def _set_figures(trade: Trade, own_before: Line, own: Line, theirs_before: Line, theirs: Line) -> None:
    for term in range(TERM_COUNT):
        trade.terms[term] = own.terms[term] - own_before.terms[term] + theirs.terms[term] - theirs_before.terms[term]
    trade.theirs_denied = theirs.terms[REQUESTS_DENIED] - theirs_before.terms[REQUESTS_DENIED]
    trade.block = own.block - own_before.block
    trade.early = own.early - own_before.early
    trade.nights = own.nights - own_before.nights


@inline
def traded(problem: Problem, lines: Lines, who: int, trade: Trade, own: Line, theirs: Line, rest: Line) -> bool:
    """Set the two lines to what the trade makes of them. False if either is not at home for the other's trips."""
    splice(rest, lines[trade.other], trade.start, trade.stop, rest, 0, 0)
    if not _insert(problem, trade.other, theirs, rest, lines[who], trade.low, trade.high):
        return False
    splice(rest, lines[who], trade.low, trade.high, rest, 0, 0)
    return _insert(problem, who, own, rest, lines[trade.other], trade.start, trade.stop)


@inline
def _insert(problem: Problem, who: int, result: Line, line: Line, source: Line, start: int, stop: int) -> bool:
    """Set `result` to `line` plus the source's legs start:stop, if the member is at home for all of their time."""
    if start == stop:
        return splice(result, line, 0, 0, source, 0, 0)
    place = position_of(line, source.legs[start] // SEATS)
    if place_before(problem, who, line, place) != problem.members[who].base:
        return False
    lands = flight_of(problem, source.legs[stop - 1]).arrival
    is_free = place == line.count or flight_of(problem, line.legs[place]).departure > lands
    return is_free and splice(result, line, place, place, source, start, stop)
