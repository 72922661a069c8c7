"""What the driver knows of its islands, from their answers. It keeps the checkpoint up to date."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import zip_longest

from crewsched.islands.checkpoint import Checkpoint, history_rows, snapshots_in
from crewsched.islands.checkpoint_writer import CheckpointWriter
from crewsched.islands.island import Answer
from crewsched.model.timer import Timer
from crewsched.pairing.bound import stronger, total_of
from crewsched.results.front import Wishes, front
from crewsched.results.observer import Observer
from crewsched.results.run import Event, EventKind, IslandSummary, Snapshot
from crewsched.search.interface import Candidate, IslandSpec, Report


class Records:
    def __init__(
        self, now: Checkpoint, wishes: Wishes, timer: Timer, writer: CheckpointWriter, observer: Observer
    ) -> None:
        self.now = now
        self.wishes = wishes
        self.timer = timer
        self.writer = writer
        self.observer = observer
        self.reports: dict[int, Report] = {}
        self.seconds_before = now.seconds
        self.searched_before = now.searched
        self.began = timer.elapsed  # when the islands were ready
        self.has_news = False  # since the last checkpoint
        self.cpu_seconds = defaultdict[int, float](float)  # by island
        self.construction_cpu_seconds = defaultdict[int, float](float)

    @property
    def generation(self) -> int:
        return min(report.generation for report in self.reports.values())

    def take_answer(self, number: int, answer: Answer) -> None:
        now = self.now
        self.has_news = True
        now.worked += answer.seconds
        self.cpu_seconds[number] += answer.cpu_seconds
        if now.epoch == 0:
            self.construction_cpu_seconds[number] += answer.cpu_seconds
        if answer.state:
            now.states[number] = answer.state
            now.inboxes[number] = []
            now.is_between_epochs = False

    def take_report(self, number: int, report: Report) -> None:
        now = self.now
        self.reports[number] = report
        now.best = self._front(report.candidates, now.best)
        proven = zip_longest(*(each.bounds for each in self.reports.values()))
        now.bound = stronger(now.bound, total_of([reduce(stronger, bounds) for bounds in proven]))
        self.observer.progress(self.generation, now.best[0].objectives)

    def replayable_front(self) -> list[Candidate]:
        """Without the rosters seen only in mid-epoch, since those depend on timing and on resumes."""
        reported = [each for _, report in sorted(self.reports.items()) for each in report.candidates]
        return self._front(reported, self.now.archive)

    def close_epoch(self) -> None:
        now = self.now
        now.archive = self.replayable_front()
        now.history.append(history_rows(self._latest_snapshots()))
        now.epoch += 1
        now.opened_at = self.generation
        now.is_between_epochs = True

    def write_checkpoint(self) -> None:
        now = self.now
        self.has_news = False
        now.seconds = self._seconds()
        now.searched = self.searched_before + self.timer.elapsed - self.began
        self.writer.write(now)

    def write_if_due(self) -> None:
        if self.has_news and self.writer.is_due:
            self.write_checkpoint()

    def tell(self, kind: EventKind, island: int | None, text: str) -> None:
        self.now.events.append(Event(self._seconds(), kind, island, text))
        self.observer.note(text)

    def snapshots(self) -> tuple[Snapshot, ...]:
        return *snapshots_in(self.now.history, self.now.signature["costs.empty_seat"]), *self._latest_snapshots()

    def summaries(self, specs: Sequence[IslandSpec], nodes: Sequence[str]) -> tuple[IslandSummary, ...]:
        return tuple(
            IslandSummary(
                number,
                specs[number].stj,
                specs[number].crossover,
                report.generation,
                report.candidates[0].objectives,
                report.operators,
                nodes[number],
                round(self.cpu_seconds[number], 1),
                round(self.construction_cpu_seconds[number], 1),
                round(report.bound_cpu_seconds, 1),
            )
            for number, report in sorted(self.reports.items())
        )

    def _seconds(self) -> float:
        return round(self.seconds_before + self.timer.elapsed, 2)

    def _front(self, newer: Iterable[Candidate], older: Iterable[Candidate]) -> list[Candidate]:
        """The front of both lists. A tie goes to the newer, since the run's fallback roster belongs to no island."""
        return front([*newer, *older], lambda candidate: candidate.objectives, self.wishes)

    def _latest_snapshots(self) -> list[Snapshot]:
        return [
            Snapshot(self.now.epoch, self._seconds(), number, r.generation, r.candidates[0].objectives, r.fittest)
            for number, r in sorted(self.reports.items())
        ]
