"""The command `simulate`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rich import box
from rich.table import Column, Table

from crewsched.cli.commands import Invocation, with_key
from crewsched.cli.display import Notes, plain_console
from crewsched.config.reading import read_config
from crewsched.runs.subjects import subject_of

if TYPE_CHECKING:
    from crewsched.runs.simulations import Outcome
    from crewsched.simulation.estimates import Estimate

HEADINGS = {
    "connections": "connections\nbroken",
    "duties": "duties\nbroken",
    "rests": "rests\nbroken",
    "margins": "all margins\nbroken",
    "flights_held": "flights held\nfor crew",
    "crew_minutes": "minutes that\ncrews add",
}


def simulate(overrides: Sequence[str], invocation: Invocation) -> int:
    from crewsched.runs import simulations

    config = read_config(with_key("run", overrides), "simulate")
    settings = config.others_as(simulations.Simulation)
    with subject_of(config, False, Notes(), for_new_roster=False) as subject:
        outcomes = simulations.simulate(subject, config, settings, Notes())
    if actual := config.path("actual"):
        print(f"The month as {actual} has it, with 95% intervals from its days. A margin counts once for each member.")
    else:
        print(f"The mean of {settings.months:,} months, with 95% intervals. A margin counts once for each member.")
    _print_table(outcomes)
    for other in outcomes[1:]:
        print(_compared(other, outcomes[0]))
    if config.path("out"):
        print(f"Written to {simulations.write_outcomes(invocation.folder_for(config), outcomes)}")
    return 0


def _print_table(outcomes: Sequence["Outcome"]) -> None:
    columns = (Column(heading, justify="right", no_wrap=True) for heading in ("delay\nrisk", *HEADINGS.values()))
    table = Table(Column("roster", overflow="fold"), *columns, box=box.SIMPLE_HEAD, padding=(0, 1, 0, 0))
    for each in outcomes:
        table.add_row(each.name, f"{each.delay_risk:,.1f}", *(_shown(each.estimates[name]) for name in HEADINGS))
    plain_console(table).print(table)


def _compared(other: "Outcome", first: "Outcome") -> str:
    difference = other.differences["margins"]
    if not difference.is_clear:
        return f"{other.name} and {first.name} break about as many margins: the difference is {_shown(difference)}."
    usual = first.estimates["margins"].mean
    share = f" ({abs(difference.mean) / usual:.0%})" if usual else ""
    amount = _shown(difference._replace(mean=abs(difference.mean)))
    return (
        f"{other.name} breaks {amount} {'more' if difference.mean > 0 else 'fewer'} margins than {first.name}{share}."
    )


def _shown(estimate: "Estimate") -> str:
    decimals = int(estimate.error < 1)
    return f"{estimate.mean:,.{decimals}f} ± {estimate.error:,.{decimals}f}"
