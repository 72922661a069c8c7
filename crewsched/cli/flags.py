"""The command line: a command, Hydra's flags, and overrides."""

import argparse
import os
import re
import shlex
from collections.abc import Mapping, Sequence
from importlib.metadata import version

from crewsched.config.config_files import CONFIG_DIR, CONFIG_NAME, CONFIG_PATH
from crewsched.model.errors import InputError

FILE_FLAGS = (
    (CONFIG_DIR, "-cd", "DIR", "a folder of configs to search after the bundled ones"),
    (CONFIG_PATH, "-cp", "DIR", "one to search before them"),
    (CONFIG_NAME, "-cn", "NAME", "the config to start from"),
)
UNSUPPORTED = ("--info", "-i", "--hydra-help", "--shell-completion", "-sc", "--experimental-rerun")


def new_parser(commands: Mapping[str, tuple[str, str]]) -> argparse.ArgumentParser:
    """`commands` gives each command's purpose and an example of its arguments."""
    parser = argparse.ArgumentParser(prog="crewsched", description="Legal monthly rosters for airline crew.")
    parser.add_argument("--version", action="version", version=f"crewsched {version('crewsched')}")
    subparsers = parser.add_subparsers(dest="command")
    for name, (purpose, example) in commands.items():
        command = subparsers.add_parser(name, help=purpose, description=f"For example: crewsched {name} {example}")
        command.add_argument("settings", nargs="*", metavar="key=value", help="Hydra overrides; --cfg lists the keys")
        command.add_argument("-m", "--multirun", action="store_true", help="run each combination of key=a,b,c")
        command.add_argument("-r", "--run", action="store_true", help="run once, which is the default")
        command.add_argument("-c", "--cfg", nargs="?", const="job", metavar="job", help="print the settings and stop")
        command.add_argument("--resolve", action="store_true", help="with --cfg, which always resolves them")
        command.add_argument("-p", "--package", metavar="KEY", help="with --cfg: only this part")
        for flag, short, what, meaning in FILE_FLAGS:
            command.add_argument(flag, short, dest=flag, metavar=what, help=meaning)
    return parser


def overrides_in(options: argparse.Namespace, more: Sequence[str]) -> list[str]:
    """The command line's overrides, after the flags that name config files. `more` is what argparse left over."""
    if options.cfg in ("hydra", "all"):
        raise InputError(f"--cfg {options.cfg}: crewsched has no use for Hydra's own settings; write --cfg job")
    if not options.cfg and (options.resolve or options.package):
        raise InputError("--resolve and --package go with --cfg job")
    for flag in (each.partition("=")[0] for each in more if each.startswith("-")):
        raise InputError(
            f"{flag}: this flag of Hydra's is not supported" if flag in UNSUPPORTED else f"{flag}: unknown flag"
        )
    flags = [f"{flag}={value}" for flag, *_ in FILE_FLAGS if (value := getattr(options, flag)) is not None]
    after_cfg = [options.cfg] * (options.cfg not in (None, "job"))  # a bare --cfg takes the next setting for its value
    # cmd.exe passes single quotes on.
    return [*flags, *(re.sub(r"^'(.+=.*)'$", r"\1", each) for each in (*options.settings, *after_cfg, *more))]


def as_typed(argument: str) -> str:
    """Quote an argument of a command that we suggest. Double quotes work in cmd.exe and PowerShell too."""
    if re.fullmatch(r"[\w=./:-]+", argument):
        return argument
    return shlex.quote(argument) if os.name != "nt" and re.search(r'[$`"!\\]', argument) else f'"{argument}"'
