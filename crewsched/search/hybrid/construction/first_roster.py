"""An island's share of construction. It goes in steps, between which it can be stored."""

from collections.abc import Callable, Generator, Iterable

import numpy as np

from crewsched.kernel.data.layout import SEATS, Lines
from crewsched.model.timer import Timer
from crewsched.pairing.dive import Dive
from crewsched.search.hybrid.construction.pairing_stages import Pairing, PairingStages
from crewsched.search.hybrid.construction.parts import Results, dealt
from crewsched.search.hybrid.construction.rostering_stages import Rostering, RosteringStages
from crewsched.search.hybrid.construction.stored_dives import dive_state, restore_dive
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.interface import SHARED, IslandSpec
from crewsched.search.legalise import make_legal
from crewsched.search.states import State

LEAST_DIVIDED = 3000  # flights with seats; on fewer, each island builds alone, as variety is worth more than time
# The stages' shares of the time.
WINDOWS = 0.55
SEAMS = 0.1
CAPTAINS = 0.25
FOLLOWERS = 0.3
RANKS = 0.4
LEAST_SHARE = 0.01  # even without teams, members of other ranks may fill captains' seats

Part = Pairing | Rostering


class FirstRoster:
    def __init__(self, context: OperatorContext, spec: IslandSpec) -> None:
        self.context = context
        is_large = len(np.unique(context.month.seat_legs // SEATS)) >= LEAST_DIVIDED
        self.number, self.islands = (spec.number, spec.islands) if is_large and spec.shares_work else (0, 1)
        self.results = Results()
        self.own: list[str] = []  # the names of the parts that it has solved
        self.pairing = PairingStages(context, self.islands, self.results)
        self.rostering = RosteringStages(context, self.islands, self.results)
        self.stages_done = 0
        self.dive: Dive | None = None  # of the part in hand
        self.stored: State = {}  # that part's saved dive, until it is resumed
        self.progress = 0.0

    def build(self, timer: Timer, shared: State) -> Generator[None, None, Lines | None]:
        """Build the first roster. Returns None if it must wait for parts that other islands have yet to share."""
        if self.islands > 1:
            self.results.update(_by_part(shared))
        stages = self._stages()
        shares = np.array([share for share, _ in stages]) / sum(share for share, _ in stages)
        for number in range(self.stages_done, len(stages)):
            parts = list(stages[number][1]())
            stage_timer = timer.part(shares[number] / shares[number:].sum())
            solved = len(self.own)
            for done in self._solve_all(self._hand(parts), stage_timer):
                self.progress = shares[:number].sum() + shares[number] * done
                yield
            # Stop to share new results, or the other islands would wait for this one's next stage too.
            if any(part.name not in self.results for part in parts) or (self.islands > 1 and len(self.own) > solved):
                return None
            self.context.set_dual_offsets(self.pairing.dual_offsets())
            self.stages_done += 1
        lines = self.rostering.lines()
        make_legal(self.context.problem, lines, self.context.home_lines, self.context.local.annealing.trials)
        return lines

    def forget(self) -> None:
        """Free the parts' results, once every island has its first roster."""
        self.results.clear()
        self.own.clear()

    def state(self) -> State:
        own = {f"{SHARED}{name}:{key}": array for name in self.own for key, array in self.results[name].items()}
        return own | (dive_state(self.dive) if self.dive else self.stored)

    def restore(self, state: State) -> None:
        self.results.update(own := _by_part(state))
        self.own = list(own)
        self.stored = {key: array for key, array in state.items() if key.startswith("dive.")}

    def _stages(self) -> list[tuple[float, Callable[[], Iterable[Part]]]]:
        """The stages in order, each with its share of the time."""
        pairing = self.pairing
        rostering = self.rostering
        has_teams = self.context.has_teams
        return [
            (WINDOWS, pairing.windows),
            (SEAMS * any(map(len, pairing.borders.values())), pairing.seams),
            (CAPTAINS, lambda: rostering.captains(pairing.leads())),
            (FOLLOWERS * has_teams, lambda: pairing.followers(rostering.flown_leads(pairing.leads()))),
            (RANKS * has_teams + LEAST_SHARE, lambda: rostering.ranks(pairing.leads(), pairing.follows())),
        ]

    def _hand(self, parts: list[Part]) -> list[Part]:
        numbers = dealt([part.work for part in parts], self.islands)[self.number]
        return [
            part
            for number, part in enumerate(parts)
            if (part.island == self.number if isinstance(part, Rostering) else number in numbers)
        ]

    def _solve_all(self, hand: list[Part], timer: Timer) -> Generator[float, None, None]:
        """Yields the share of the work that is done."""
        works = np.array([part.work + 1.0 for part in hand])
        for number, part in enumerate(hand):
            if part.name not in self.results:
                own_timer = timer.part(works[number] / works[number:].sum())
                for _ in self._solve(part, own_timer):
                    done = self.dive.progress if self.dive else own_timer.progress
                    yield (works[:number].sum() + done * works[number]) / works.sum()

    def _solve(self, part: Part, timer: Timer) -> Generator[None, None, None]:
        if isinstance(part, Pairing):
            self.dive = self._taken_up(part)
            yield from self.dive.steps(timer)
            result = self.pairing.result_of(part, self.dive)
        else:
            result = yield from part.steps(timer)
        self.dive = None
        self.results[part.name] = result
        self.own.append(part.name)

    def _taken_up(self, part: Pairing) -> Dive:
        """Begin or resume the part's dive. Setup draws random numbers, which a stored dive has drawn already."""
        before = self.context.rng.bit_generator.state
        dive = part.begin()
        if self.stored:
            restore_dive(self.stored, dive)
            self.context.rng.bit_generator.state = before
            self.stored = {}
        return dive


def _by_part(state: State) -> dict[str, State]:
    parts: dict[str, State] = {}
    for key, array in state.items():
        if key.startswith(SHARED):
            name, _, field = key.removeprefix(SHARED).partition(":")
            parts.setdefault(name, {})[field] = array
    return parts
