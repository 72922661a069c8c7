"""`crewsched inspect`: how an instance was read, and every warning about it."""

from collections import Counter
from collections.abc import Iterable, Sequence

from crewsched.checker.explanations.assumptions import history_assumption, lacks_history
from crewsched.cli.commands import Invocation, describe, with_key
from crewsched.config.reading import read_config
from crewsched.instances.reading import Files, instance_in, read_files
from crewsched.model.instance import Instance
from crewsched.tables.grouping import grouped


def inspect(overrides: Sequence[str], invocation: Invocation) -> int:
    """The tables come first, so that they are shown even if a cell is then refused."""
    files = read_files(read_config(with_key("instance", overrides), "inspect").required("instance"))
    _print_tables(files)
    instance = instance_in(files)
    _print_contents(instance)
    notes = list(instance.notes)
    if assumption := history_assumption(instance):
        is_undeclared = lacks_history(instance) and not instance.starts_rested
        if is_undeclared:
            notes.append(f"{assumption.english} Export refuses until you give one, or write history: none.")
        else:
            print(assumption.english)
    print("\nNotes and doubts:" if notes else "\nNo doubts.")
    for note in notes:
        print(f"  {note}")
    return 0


def _print_tables(files: Files) -> None:
    print(f"settings: {files.head_source or 'none given'}")
    for name, table in files.tables.items():
        print(f"{name}: {table.source}, {len(table.rows):,} rows")
        columns = (
            column if heading == column else f"{heading} -> {column}" for column, heading in table.headings.items()
        )
        print(f"  {', '.join(columns)}")


def _print_contents(instance: Instance) -> None:
    crew = instance.crew
    print(f"\n{describe(instance)}, in {instance.horizon.timezone}")
    print(f"Rules: {read_config([]).rules(instance).name}{'' if instance.rules else ' (the default)'}")
    _print_counts(
        "Seats", (rank for flight in instance.flights for rank, count in flight.seats.items() for _ in range(count))
    )
    _print_counts("Flights by fleet", (flight.fleet for flight in instance.flights if flight.seats and flight.fleet))
    _print_counts(
        "Flights that need no crew",
        ("for riding only" if f.deadhead_only else "others" for f in instance.flights if not f.seats),
    )
    for rank, members in sorted(grouped(crew, lambda member: member.rank).items()):
        _print_counts(f"Crew, {rank}", (member.base for member in members))
    _print_counts("Activities", (each.kind for m in crew for each in (*m.activities, *m.later_activities)))
    _print_counts("Places on call", (shift.kind for shift in instance.on_call for _ in range(shift.count)))
    _print_counts("Expiries", (each.name or each.kind for member in crew for each in member.expiries))
    _print_counts("History", ("legs" for member in crew for _ in member.past_legs))
    if restricted := [code for code, airport in instance.airports.items() if airport.restricted]:
        print(f"Restricted airports: {', '.join(restricted)}")


def _print_counts(title: str, names: Iterable[str]) -> None:
    if counts := Counter(names):
        print(f"{title}: {', '.join(f'{name} {count:,}' for name, count in sorted(counts.items()))}")
