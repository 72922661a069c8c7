"""The `crewsched` command."""

import argparse
import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version

import yaml

from crewsched.cli import commands, inspecting, roster_commands, solving
from crewsched.cli.exits import BAD_INPUT, told
from crewsched.config.paths import CONF
from crewsched.config.reading import read_config
from crewsched.config.sweeps import names_an_experiment, sweep
from crewsched.model.errors import InputError, NoLegalRosterError, RunFailedError

# An airline's roster is millions of objects, and by default a quarter of the time goes on collecting none of them.
OBJECTS_BETWEEN_COLLECTIONS = 2_000_000
Command = Callable[[Sequence[str], commands.Invocation], int]

COMMANDS: dict[str, tuple[Command, str, str]] = {
    "solve": (solving.solve, "build rosters", "instance=PATH rules=lei13475 stop.seconds=60 seed=1 out=DIR"),
    "check": (roster_commands.check, "judge a roster", "instance=PATH rules=lei13475 roster=FILE"),
    "inspect": (inspecting.inspect, "show how an instance is read", "instance=PATH"),
    "bound": (commands.bound, "prove how good a roster can be", "instance=PATH rules=lei13475 stop.seconds=600"),
    "report": (roster_commands.report, "write the page of a run or a roster", "run=DIR language=pt"),
    "export": (roster_commands.export, "publish an alternative or a roster", "run=DIR alternative=fairest out=DIR"),
    "compare": (commands.compare, "put runs or rosters on one page", "RUN RUN ROSTER out=compare.html"),
    "summarize": (commands.summarize, "tabulate and plot the runs of a sweep", "DIR"),
    "diff": (roster_commands.diff, "show who changed between two rosters", "instance=PATH before=FILE after=FILE"),
    "suggest": (
        roster_commands.suggest,
        "rank who could fly a flight",
        "instance=PATH roster=FILE flight=ID seat=RANK",
    ),
    "import": (commands.import_timetable, "make an instance from ANAC or SSIM", "source=FILE airline=CODE out=DIR"),
    "template": (commands.template, "write a starter workbook", "out=FILE.xlsx"),
    "generate": (commands.generate, "invent an instance", "flights=2500 seed=1 out=DIR"),
}


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace", line_buffering=True)
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or an airline's rosters take seconds to be freed
    parser = _parser()
    options, more = parser.parse_known_args(arguments)
    if options.command is None:
        parser.print_help()
        return BAD_INPUT
    for number in (signal.SIGINT, signal.SIGTERM):  # a shell starts background jobs with SIGINT ignored
        signal.signal(number, signal.default_int_handler)
    overrides = [*options.settings, *more]
    try:
        is_sweep = options.multirun or names_an_experiment(overrides)
        jobs = sweep(overrides) if is_sweep else [overrides]
        if options.cfg:
            name = options.command if (CONF / f"{options.command}.yaml").exists() else "config"
            configs = [read_config(job, name).shown for job in jobs]
            print(yaml.safe_dump_all(configs, sort_keys=False, default_flow_style=None), end="")
            return 0
        command = COMMANDS[options.command][0]
        if not is_sweep:
            return command(overrides, commands.Invocation.first())
        return solving.solve_sweep(jobs) if command is solving.solve else _in_turn(command, jobs)
    except (InputError, NoLegalRosterError, RunFailedError, KeyboardInterrupt) as error:
        return told(error)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141


def _in_turn(command: Command, jobs: list[list[str]]) -> int:
    """A job that fails does not stop the others."""
    status = 0
    first = commands.Invocation.first()
    for number, overrides in enumerate(jobs):
        print(f"Job {number} of 0-{len(jobs) - 1}: {' '.join(overrides)}")
        try:
            status = max(status, command(overrides, first.in_sweep(number)))
        except (InputError, NoLegalRosterError) as error:
            status = max(status, told(error))
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="crewsched", description="Legal monthly rosters for airline crew.")
    parser.add_argument("--version", action="version", version=f"crewsched {version('crewsched')}")
    subparsers = parser.add_subparsers(dest="command")
    for name, (_, purpose, example) in COMMANDS.items():
        command = subparsers.add_parser(name, help=purpose, description=f"For example: crewsched {name} {example}")
        command.add_argument("settings", nargs="*", metavar="key=value", help="Hydra overrides; --cfg lists the keys")
        command.add_argument("-m", "--multirun", action="store_true", help="run each combination of key=a,b,c")
        command.add_argument("--cfg", nargs="?", const="job", choices=["job"], help="print the settings and stop")
    return parser
