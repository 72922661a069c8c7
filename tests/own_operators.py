"""The manual's example of a researcher's operator."""

import re
import shlex
from pathlib import Path

_SECTION = (Path(__file__).parents[1] / "docs/tuning.md").read_text("utf-8").partition("## An operator of your own")[2]
CODE, _COMMAND = re.findall(r"```\w+\n(.*?)```", _SECTION, re.DOTALL)
COMMAND = shlex.split(_COMMAND)[1:]
OVERRIDES = COMMAND[2:]


def write_example(folder):
    (folder / "hand_over.py").write_text(CODE)
