"""What the commands show: a progress bar (plain lines when not on a terminal), and the results."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from itertools import takewhile
from types import TracebackType
from typing import Any, Self

from rich import box
from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Column, Table
from rich.text import Text

from crewsched.checker.difference import Difference
from crewsched.files.folders import Folder
from crewsched.model.horizon import Horizon
from crewsched.model.labels import labels_of
from crewsched.model.observer import Observer
from crewsched.model.roster import Objectives, Verdict
from crewsched.model.run import UNFINISHED, Run
from crewsched.model.timer import Timer

SECONDS_BETWEEN_LINES = 5
BAR_WIDTH = 30


class Lines(Observer):
    """For a sweep, whose jobs speak from their own threads."""

    def __init__(self) -> None:
        self.timer = Timer(None)

    def note(self, text: str) -> None:
        print(f"[{self.timer.elapsed:4.0f} s] {text}\n", end="")


class Progress(Observer):
    def __init__(self) -> None:
        self.console = _console()
        self.timer, self.generation = Timer(None), 0
        self.generations: int | None = None
        self.doing, self.figures, self.last_line = "", "", -float(SECONDS_BETWEEN_LINES)
        self.live = Live(console=self.console, get_renderable=self._bar, transient=True, refresh_per_second=4)

    def __enter__(self) -> Self:
        if self.console.is_terminal:
            self.live.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.live.stop()

    def note(self, text: str) -> None:
        self.console.print(text, soft_wrap=True)

    def stage(self, text: str) -> None:
        self.doing = text
        if not self.console.is_terminal:
            self.note(f"[{self.timer.elapsed:4.0f} s] {text}")

    def searching(self, seconds_left: float | None, generations: int | None) -> None:
        self.timer, self.generations = Timer(seconds_left), generations

    def progress(self, generation: int, best: Objectives) -> None:
        self.generation = generation
        self.figures = (
            f"generation {generation:,}: {best.uncovered:,} empty seats, cost {best.cost:,.0f}, {best.crew_used} crew"
        )
        if not self.console.is_terminal and time.monotonic() - self.last_line >= SECONDS_BETWEEN_LINES:
            self.last_line = time.monotonic()
            self.note(f"[{self.timer.elapsed:4.0f} s] {self._done():4.0%} {self.figures}")

    def _done(self) -> float:
        return max(self.timer.progress, self.generation / self.generations if self.generations else 0)

    def _bar(self) -> Group:
        row = Table.grid(padding=(0, 1))
        bar = ProgressBar(1, self._done(), BAR_WIDTH, pulse=not self.doing)
        row.add_row(bar, Text(f"{self._done():4.0%} {self.timer.elapsed:4.0f} s  {self.doing}"))
        return Group(row, Text(self.figures))


def print_run(run: Run, out: Folder) -> None:
    console = _console()
    table = Table(
        "roster",
        "empty\nseats",
        "cost",
        "balance\n(h)",
        "crew",
        "requests\ndenied",
        box=box.SIMPLE_HEAD,
        padding=(0, 1, 0, 0),
    )
    for column in table.columns[1:]:
        column.justify = "right"
    table.add_column()
    for choice, labels in zip(run.choices, labels_of([choice.verdict.objectives for choice in run.choices])):
        figures = choice.verdict.objectives
        cells = f"{figures.uncovered:,}", f"{figures.cost:,.0f}", f"{figures.balance:.2f}", str(figures.crew_used)
        table.add_row(choice.id, *cells, f"{figures.requests_denied:g}", ", ".join(labels))
    console.print(table)
    best = run.choices[0]
    print(f"Recommended: {best.id}. All passed the checker. Stopped by {run.stopped_by} after {run.seconds:.0f} s.")
    if best.thesis:
        print("By the thesis's expression 4.6:", " ".join(f"{name}={value:.8g}" for name, value in best.thesis.items()))
    if run.bound:
        print(f"Lower bound on cost + 10,000 x empty seats: {run.bound.score:,.0f} (gap {run.gap or 0:.1%}).")
    if run.gaps:
        proven = f", and at least {run.bound.empty_seats:,} must be" if run.bound and run.bound.empty_seats else ""
        print(f"{len(run.gaps):,} seats are empty{proven}: uncovered.csv says why.")
    if run.denials:
        print(f"{len(run.denials):,} requests are denied: denied.csv says why.")
    if run.shortfalls:
        print(f"{best.verdict.objectives.shortfall:,} on-call places are not staffed: see shortfall.csv.")
    if best.verdict.objectives.change_cost:
        print(f"change_cost={best.verdict.objectives.change_cost:,.0f}; `crewsched diff` lists the changes.")
    if restarts := sum(event.kind == "restarted" for event in run.events):
        print(f"Islands were lost and restarted {restarts} time{'s' * (restarts > 1)}: summary.json lists the events.")
    if not run.snapshots and run.stopped_by != "no crew":
        print("No island had built its first roster, so this one is only the legal start that the search began from.")
    if run.stopped_by in UNFINISHED:
        print("To go on, repeat the command with resume=true.")
    print(f"Written to {out}. To choose a roster, open {out / 'report.html'}")


def print_settings(rows: Sequence[Mapping[str, Any]]) -> None:
    """Only the settings that differ, so that the table fits a terminal."""
    if not rows:
        return
    settings = takewhile(lambda key: key != "runs", rows[0])
    keys = [key for key in settings if key == "instance" or len({repr(row[key]) for row in rows}) > 1]
    titles = *(key.replace(".", ".\n") for key in keys), "runs", "score:\nleast", "mean", "most"
    table = Table(*(Column(title, overflow="fold") for title in titles), box=box.SIMPLE_HEAD, padding=(0, 1, 0, 0))
    for column in table.columns[len(keys) :]:
        column.justify, column.no_wrap = "right", True
    for row in rows:
        figures = (f"{row[key]:,.0f}" for key in ("runs", "score_min", "score_mean", "score_max"))
        table.add_row(*(str(row[key]) for key in keys), *figures)
    _console().print(table)


def print_verdict(verdict: Verdict, rules: str) -> None:
    for violation in verdict.violations:
        print(violation)
    figures = {name: value for name, value in asdict(verdict.objectives).items() if name != "change_cost"}
    counts = {"duties": verdict.duties, "deadheads": verdict.deadheads, "overnights": verdict.overnights}
    print(" ".join(f"{name}={value:.12g}" for name, value in (figures | counts).items()))
    count = len(verdict.violations)
    print(f"Legal under {rules}." if verdict.legal else f"Illegal under {rules}: {count} violation{'s' * (count > 1)}.")


def print_difference(difference: Difference, horizon: Horizon) -> None:
    for change in difference.changes:
        print(f"{change.crew}: cost {difference.cost_by_member[change.crew]:+,.0f}")
        for sign, row in sorted(
            [*(("-", r) for r in change.dropped), *(("+", r) for r in change.added)], key=lambda pair: pair[1].start
        ):
            route = f"{row.flight_id} {row.origin}-{row.destination} {row.seat}" if row.flight_id else ""
            print(f"  {sign} {horizon.text(row.start)} {row.activity} {route}".rstrip())
    before, after = asdict(difference.before), asdict(difference.after)
    for name in (name for name in before if name != "change_cost"):
        print(f"{name}: {before[name]:.12g} -> {after[name]:.12g} ({round(after[name] - before[name], 3):+.12g})")
    print(f"members_changed={len(difference.changes)} change_cost={difference.after.change_cost:.12g}")


def _console() -> Console:
    return Console(markup=False, highlight=False, emoji=False)  # users' text stays text
