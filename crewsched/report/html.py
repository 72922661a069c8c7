"""One file that holds the page, its script and its data, and may load nothing else."""

import json
from collections.abc import Sequence
from pathlib import Path
from string import Template

from crewsched.model.timer import Timer
from crewsched.report.data import Case, case_data, declarations

PAGE = Path(__file__).with_name("page")
SCRIPTS = (
    "words.js",
    "parts.js",
    "summary.js",
    "choice.js",
    "money.js",
    "shares.js",
    "hardships.js",
    "compare.js",
    "gantt.js",
    "details.js",
    "main.js",
)


def render(cases: Sequence[Case], language: str, timer: Timer) -> str:
    data = json.dumps(
        {"language": language, **declarations(), "cases": [case_data(case, timer) for case in cases]},
        separators=(",", ":"),
    )
    return Template((PAGE / "page.html").read_text("utf-8")).substitute(
        style=(PAGE / "page.css").read_text("utf-8"),
        data=data.replace("<", "\\u003c"),  # so that no name can close the element
        script="\n".join((PAGE / name).read_text("utf-8") for name in SCRIPTS),
    )
