"""The `crewsched` command."""

import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Callable, Sequence

import yaml

from crewsched.cli import commands, inspect_command, roster_commands, simulate_command, solve_command
from crewsched.cli.exits import BAD_INPUT, told
from crewsched.cli.flags import new_parser, overrides_in
from crewsched.config.paths import CONF, censored
from crewsched.config.reading import JUDGING_COMMANDS, read_config
from crewsched.config.sweeps import files_ask_for_a_sweep, sweep
from crewsched.model.errors import InputError, NoLegalRosterError, RunFailedError

# An airline's roster is millions of live objects: by default, a quarter of the time goes on futile garbage collection.
OBJECTS_BETWEEN_COLLECTIONS = 10_000_000
Command = Callable[[Sequence[str], commands.Invocation], int]

COMMANDS: dict[str, tuple[Command, str, str]] = {
    "solve": (solve_command.solve, "build rosters", "instance=PATH rules=lei13475 stop.seconds=60 seed=1 out=DIR"),
    "check": (roster_commands.check, "judge a roster", "instance=PATH rules=lei13475 roster=FILE"),
    "inspect": (inspect_command.inspect, "show how an instance is read", "instance=PATH"),
    "bound": (commands.bound, "prove how good a roster can be", "instance=PATH rules=lei13475 stop.seconds=600"),
    "report": (roster_commands.report, "write the page of a run or a roster", "run=DIR language=pt"),
    "export": (roster_commands.export, "publish an alternative or a roster", "run=DIR alternative=fairest out=DIR"),
    "next": (roster_commands.next_instance, "write the next month's instance", "run=DIR flights=FILE end=DATE out=DIR"),
    "compare": (commands.compare, "put runs or rosters on one page", "RUN RUN ROSTER out=compare.html"),
    "summarize": (commands.summarize, "tabulate and plot the runs of a sweep", "DIR"),
    "diff": (roster_commands.diff, "show who changed between two rosters", "instance=PATH before=FILE after=FILE"),
    "suggest": (
        roster_commands.suggest,
        "rank who could fly a flight",
        "instance=PATH roster=FILE flight=ID seat=RANK",
    ),
    "simulate": (simulate_command.simulate, "take rosters through months of delays", "run=DIR months=200 seed=1"),
    "import": (commands.import_timetable, "make an instance from ANAC or SSIM", "source=FILE airline=CODE out=DIR"),
    "template": (commands.template, "write a starter workbook", "out=FILE.xlsx"),
    "generate": (commands.generate, "invent an instance", "flights=2500 seed=1 out=DIR"),
}


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace", line_buffering=True)
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # otherwise freeing an airline's rosters takes seconds at exit
    parser = new_parser({name: (purpose, example) for name, (_, purpose, example) in COMMANDS.items()})
    options, more = parser.parse_known_args(arguments)
    if options.command is None:
        parser.print_help()
        return BAD_INPUT
    for number in (signal.SIGINT, signal.SIGTERM):  # a shell starts background jobs with SIGINT ignored
        signal.signal(number, signal.default_int_handler)
    name = options.command if (CONF / f"{options.command}.yaml").exists() else "config"
    try:
        overrides = overrides_in(options, more)
        composed_as = "config" if name in JUDGING_COMMANDS else name
        is_sweep = options.multirun or files_ask_for_a_sweep(overrides, composed_as)
        jobs = sweep(overrides, composed_as) if is_sweep else [overrides]
        if options.cfg:
            _print_settings(jobs, name, options.package)
            return 0
        command = COMMANDS[options.command][0]
        if not is_sweep:
            return command(overrides, commands.Invocation.first())
        return solve_command.solve_sweep(jobs) if command is solve_command.solve else _in_turn(command, jobs)
    except (InputError, NoLegalRosterError, RunFailedError, KeyboardInterrupt) as error:
        return told(error)
    except BrokenPipeError:  # the reader, such as `head`, has closed the pipe
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141


def _in_turn(command: Command, jobs: list[list[str]]) -> int:
    """A job that fails does not stop the others."""
    status = 0
    first = commands.Invocation.first()
    for number, overrides in enumerate(jobs):
        print(f"Job {number} of 0-{len(jobs) - 1}: {' '.join(map(censored, overrides))}")
        try:
            status = max(status, command(overrides, first.in_sweep(number)))
        except (InputError, NoLegalRosterError) as error:
            status = max(status, told(error))
    return status


def _print_settings(jobs: list[list[str]], name: str, package: str | None) -> None:
    configs = [read_config(job, name).shown for job in jobs]
    for key in package.split(".") if package and package != "_global_" else ():
        if not all(isinstance(config, dict) and key in config for config in configs):
            raise InputError(f"--package {package}: unknown setting")
        configs = [config[key] for config in configs]
    print(yaml.safe_dump_all(configs, sort_keys=False, default_flow_style=None), end="")
