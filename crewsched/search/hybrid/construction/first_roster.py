"""An island's share of construction: the parts that it is handed, or else all of them."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from crewsched.kernel.data.layout import SEATS, Lines
from crewsched.model.timer import Timer
from crewsched.search.hybrid.construction.pairing_stages import PairingStages
from crewsched.search.hybrid.construction.parts import Given, Part, Results
from crewsched.search.hybrid.construction.rostering_stages import RosteringStages
from crewsched.search.hybrid.context import OperatorContext
from crewsched.search.interface import SHARED, IslandSpec, by_part
from crewsched.search.legalise import make_legal
from crewsched.search.states import State

LEAST_DIVIDED = 3000  # flights with seats; on fewer, each island builds alone, as variety is worth more than time
SHARES = {"window": 0.55, "seam": 0.1, "captains": 0.25, "followers": 0.3, "ranks": 0.4}  # of the time, by stage


class FirstRoster:
    def __init__(self, context: OperatorContext, spec: IslandSpec, category: int | None = None) -> None:
        """With a `category`, the members of all others keep their home lines."""
        self.context = context
        is_large = len(np.unique(context.month.seat_legs // SEATS)) >= LEAST_DIVIDED
        self.islands = spec.islands if is_large and spec.shares_work else 1
        self.keys = (spec.seed,) if self.islands > 1 else (spec.seed, spec.number)
        self.results = Results()
        self.own: list[str] = []  # the names of the parts that it has solved
        self.pairing = pairing = PairingStages(context, self.islands, category)
        self.rostering = rostering = RosteringStages(pairing, spec.stjs if self.islands > 1 else [spec.stj])
        stages = [pairing.windows(), pairing.seams(), rostering.captains()]
        stages += [pairing.followers(rostering.flown_leads), rostering.ranks()]
        self.parts = {part.name: part for stage in stages for part in sorted(stage, key=lambda part: -part.work)}
        works = Counter[str]()
        for part in self.parts.values():
            works[part.stage] += part.work
        total = sum(SHARES[stage] for stage in works)
        self.shares = {name: SHARES[p.stage] / total * p.work / works[p.stage] for name, p in self.parts.items()}
        self.progress = 0.0

    @property
    def ready(self) -> list[str]:
        """The parts that can be solved now, the most urgent first."""
        left = [name for name in self.parts if name not in self.results]
        return [name for name in left if not any(each.startswith(self.parts[name].needs) for each in left)]

    def build(self, timer: Timer, shared: State, handed: str | None) -> Iterator[None]:
        """Take in what other islands have shared, and solve the part that is handed to this one."""
        if self.islands == 1:
            while self.ready:
                yield from self._solve(self.parts[self.ready[0]], timer)
            return
        self.results.update(by_part(shared))
        if handed:
            yield from self._solve(self.parts[handed], timer)

    def lines(self) -> Lines | None:
        """The first roster, once all the parts are solved."""
        if self.ready:
            return None
        context = self.context
        context.set_dual_offsets(self.pairing.dual_offsets(self.results))
        lines = self.rostering.lines(self.results)
        make_legal(context.problem, lines, context.home_lines, context.local.annealing.trials)
        return lines

    def forget(self) -> None:
        """Free the parts' results, once every island has its first roster."""
        self.results.clear()
        self.own.clear()

    def state(self) -> State:
        """A part that is under way is left out: it takes seconds, and gives the same result when begun again."""
        return {f"{SHARED}{name}:{key}": array for name in self.own for key, array in self.results[name].items()}

    def restore(self, state: State) -> None:
        self.results.update(own := by_part(state))
        self.own = list(own)

    def _solve(self, part: Part, timer: Timer) -> Iterator[None]:
        needed = Results({name: self.results[name] for name in self._needed_by(part)})
        self.context.set_dual_offsets(self.pairing.dual_offsets(needed))
        rng = np.random.default_rng([*self.keys, *part.name.encode()])
        solving = part.solve(Given(needed, rng, timer.part(self._share_of_the_time_left(part))))
        before = sum(self.shares[name] for name in self.results)
        try:
            while True:
                self.progress = before + next(solving) * self.shares[part.name]
                yield
        except StopIteration as solved:
            self.results[part.name] = solved.value
            self.own.append(part.name)

    def _needed_by(self, part: Part) -> list[str]:
        """The parts that it needs, and those that they need."""
        found = [part.name]
        for each in found:
            found += [name for name in self.parts if name.startswith(self.parts[each].needs) and name not in found]
        return found[1:]

    def _share_of_the_time_left(self, part: Part) -> float:
        """The islands work side by side, but a stage must leave the later ones their time."""
        left = {name: share for name, share in self.shares.items() if name not in self.results}
        later = list(SHARES)[list(SHARES).index(part.stage) :]
        stages = {self.parts[name].stage for name in left}.intersection(later)
        most = SHARES[part.stage] / sum(SHARES[stage] for stage in stages)
        return min(most, self.islands * left[part.name] / sum(left.values()))
