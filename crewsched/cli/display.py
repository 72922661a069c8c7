"""What the commands show: a progress bar (plain lines when not on a terminal), and the results."""

from collections.abc import Sequence
from types import TracebackType
from typing import Self

from rich import box
from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Column, Table
from rich.text import Text

from crewsched.checker.objectives.declarations import FORMAT_1, LEADING, PRIORITIES, Objectives, is_paid, traded_in
from crewsched.checker.objectives.guaranteed_pay import guaranteed_pay
from crewsched.checker.roster.changes import changes
from crewsched.checker.rules.seat_rules import grounded_flights
from crewsched.cli.roster_display import print_basis, print_violations
from crewsched.model.timer import Timer
from crewsched.results.advice import advice_on, money, offer_of
from crewsched.results.labels import labels_of
from crewsched.results.observer import Observer
from crewsched.results.progress import Progress, ProgressTracker, in_brief
from crewsched.results.run import UNFINISHED, Choice, Run
from crewsched.storage.folders import UNFINISHED_OVERWRITE, Folder

SECONDS_BETWEEN_LINES = 5
BAR_WIDTH = 30  # characters
WIDEST = 160


class Notes(Observer):
    def note(self, text: str) -> None:
        print(text)


class NoteLines(Observer):
    """Prints each note with the elapsed time, in one write, since a sweep's jobs report from their own threads."""

    def __init__(self) -> None:
        self.timer = Timer(None)

    def note(self, text: str) -> None:
        print(f"[{self.timer.elapsed:4.0f} s] {text}\n", end="")


class ProgressDisplay(ProgressTracker):
    def __init__(self) -> None:
        super().__init__()
        self.console = plain_console()
        self.until_next_line = Timer(0)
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
        super().stage(text)
        if not self.console.is_terminal:
            self.note(f"[{self.timer.elapsed:4.0f} s] {text}")

    def progress(self, generation: int, best: Objectives) -> None:
        super().progress(generation, best)
        if not self.console.is_terminal and self.until_next_line.is_up:
            self.until_next_line.restart(SECONDS_BETWEEN_LINES)
            now = self.now
            self.note(f"[{now.seconds:4.0f} s] {now.fraction:4.0%} {_figures(now)}")

    def _bar(self) -> Group:
        now = self.now
        row = Table.grid(padding=(0, 1))
        bar = ProgressBar(1, now.fraction, BAR_WIDTH, pulse=not now.stage)
        row.add_row(bar, Text(f"{now.fraction:4.0%} {now.seconds:4.0f} s  {now.stage}"))
        return Group(row, Text(_figures(now)))


def _figures(progress: Progress) -> str:
    return f"generation {progress.generation:,}: {in_brief(progress.best)}" if progress.best else ""


def _alternatives_table(choices: Sequence[Choice]) -> Table:
    figures = [choice.verdict.objectives for choice in choices]
    traded = traded_in(figures[0])
    in_use = [each for each in traded if each.name in FORMAT_1 or any(getattr(own, each.name) for own in figures)]
    shown = [each for each in (*PRIORITIES, *in_use) if not each.is_minor]
    titles = [each.label.english.lower() + " R$" * (each is LEADING and is_paid(figures[0])) for each in shown]
    headings = ["\n".join(title.rsplit(" ", 1)) for title in titles]
    columns = (Column(heading, justify="right", no_wrap=True) for heading in headings)
    table = Table("roster", *columns, "", box=box.SIMPLE_HEAD, padding=(0, 1, 0, 0))
    for choice, own, labels in sorted(
        zip(choices, figures, labels_of(figures, choices[0].view.worths)), key=lambda row: row[0].id
    ):
        table.add_row(choice.id, *(each.text(getattr(own, each.name)) for each in shown), ", ".join(labels))
    return table


def print_run(run: Run, out: Folder, empty_seat_price: float, language: str) -> None:
    table = _alternatives_table(run.choices)
    plain_console(table).print(table)
    best = run.choices[0]
    passed = "All passed the checker" + " from the frozen days on" * (not best.verdict.legal)
    print(f"Recommended: {best.id}. {passed}. {ending(run)}")
    print_basis(best.view.instance, best.view.rules, language)
    print_violations(best.verdict, language)
    if len(run.choices) > 1:
        for sentence in advice_on(
            [offer_of(each.id, each.view, each.verdict) for each in run.choices], best.view.worths
        ):
            print(sentence.english)
    if best.verdict.fixed_pay is not None:
        print(f"Fixed pay, which is no part of the cost: {money(best.verdict.fixed_pay, True).english}.")
    if (pay := best.view.costs.pay) and (left_out := pay.left_out(best.view.instance.ranks)):
        print(f"{left_out.english}.")
    if best.thesis:
        print("By the thesis's expression 4.6:", " ".join(f"{name}={value:.8g}" for name, value in best.thesis.items()))
    if run.bound:
        score = f"cost + {empty_seat_price:,.12g} x empty seats"
        for_cheapest = f"; {run.gap_of(run.cheapest) or 0:.1%} for the cheapest" * (run.cheapest is not best)
        print(f"Lower bound on {score}: {run.bound.score:,.0f} (gap {run.gap or 0:.1%}{for_cheapest}).")
    if run.empty_seats:
        count = f"{len(run.empty_seats):,} seats are" if len(run.empty_seats) > 1 else "1 seat is"
        print(f"{count} empty{_how_many_must_be(run)}: uncovered.csv says why.")
        short = len({each.flight_id for each in run.empty_seats})
        grounded = len(grounded_flights(best.verdict.empty_seats, best.view.instance))
        unable = "without a pilot or the cabin crew that they need, and unable to go"
        print(f"Flights with an empty seat: {short:,}. Of those, {unable}: {grounded:,}.")
    if run.set_aside:
        print(f"Set aside, with no roster: {', '.join(each.crew for each in run.set_aside)}. set_aside.csv says why.")
    if run.denials:
        poorly = f"Members denied more than half of what they asked: {best.verdict.hardships['poorly_served']:,}."
        print(f"Requests not granted in full: {len(run.denials):,}. {poorly} denied.csv says why.")
    if run.shortfalls:
        print(f"On-call places not staffed: {best.verdict.objectives.shortfall:,}. See shortfall.csv.")
    if best.verdict.objectives.change_cost:
        changed = changes(best.view.initial or (), best.view)
        calls = sum(len(each.called_from) for each in changed)
        taken = sum(len(each.days_off_taken) for each in changed)
        print(f"Members changed: {len(changed):,}. Call-outs: {calls:,}. Published days off taken: {taken:,}.")
        print(f"change_cost={best.verdict.objectives.change_cost:,.0f}; `crewsched diff` lists the changes.")
    if owed := guaranteed_pay(best.view):
        amount = f"{money(sum(owed.values()), True).english} to {len(owed):,} member{'s' * (len(owed) > 1)}"
        print(f"Owed beyond the cost, as pay that the published roster guarantees (Lei 13.475 art. 58): {amount}.")
    if restarts := sum(event.kind == "restarted" for event in run.events):
        print(f"Islands were lost and restarted {restarts} time{'s' * (restarts > 1)}: summary.json lists the events.")
    if not run.snapshots and run.stopped_by != "no crew":
        print("No island had built its first roster, so this one is only the legal start that the search began from.")
    if run.stopped_by in UNFINISHED:
        print("To go on, repeat the command with resume=true.")
    out = out / UNFINISHED_OVERWRITE if run.spared_earlier_run else out
    print(f"Written to {out}. To choose a roster, open {out / 'report.html'}")


def _how_many_must_be(run: Run) -> str:
    beyond = len(run.empty_seats) - run.least_empty
    if not beyond:
        return ", and no roster has fewer"
    if not run.bound or not run.least_empty:
        return ""
    return f", and at least {run.least_empty:,} must be, so more time could fill at most {beyond:,}"


def plain_console(table: Table | None = None) -> Console:
    """It never reads a user's text as markup. It is as wide as `table` needs, or figures would be cut short."""
    console = Console(markup=False, highlight=False, emoji=False)
    if table:
        console.width = max(console.width, console.measure(table, options=console.options.update_width(WIDEST)).maximum)
    return console


def ending(run: Run) -> str:
    reasons = {"settled": "the alternatives had stopped improving", "gap": "the cheapest was within stop.gap"}
    if run.stopped_by in reasons:
        return f"Stopped after {run.seconds:.0f} s, because {reasons[run.stopped_by]}."
    return f"Stopped by {run.stopped_by} after {run.seconds:.0f} s."
