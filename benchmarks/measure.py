"""Run `crewsched solve` as a user would, and measure it.

python benchmarks/measure.py instance=PATH [key=value ...]
"""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pyarrow.csv
import pyarrow.parquet

BUSY = 1.2  # cores; in a second with fewer at work, the run counts as serial


def solve(*settings: str, core: int | None = None, python: str = sys.executable) -> dict:
    """The run's summary, with its least `score`, its `first` roster, and what `watched` measures."""
    with tempfile.TemporaryDirectory() as scratch:
        given = [setting.removeprefix("out=") for setting in settings if setting.startswith("out=")]
        out = Path(given[0] if given else scratch)
        pin = [] if core is None else ["taskset", "-c", str(core)]
        measured = watched([*pin, python, "-P", "-m", "crewsched", "solve", *settings, f"out={out}"])
        summary = json.loads((out / "summary.json").read_text())
        alternatives = pyarrow.csv.read_csv(out / "alternatives.csv").to_pylist()
        built = [row for row in pyarrow.parquet.read_table(out / "progress.parquet").to_pylist() if row["epoch"] == 0]
    first = {"score": min(map(score, built)), "seconds": built[0]["seconds"]}
    front = {"score": min(map(score, alternatives)), "alternatives": len(alternatives), "first": first}
    return summary | measured | front


def watched(command: list[str]) -> dict:
    """Run it. Gives its `wall` seconds, its `serial` share of those, and its peak `megabytes`.

    Memory is that of all its processes, with the pages that they share counted once.
    """
    began = time.monotonic()
    peak = 0
    loads = []
    psutil.cpu_percent()
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            process.wait(timeout=1)
        loads.append(psutil.cpu_percent() * psutil.cpu_count() / 100)
        with suppress(psutil.Error):
            family = (process, *process.children(recursive=True)) if len(loads) % 5 == 0 else ()
            peak = max(peak, sum(each.memory_full_info().pss for each in family))
    if process.returncode:
        raise SystemExit(process.returncode)
    serial = sum(load < BUSY for load in loads) / len(loads)
    return {"wall": time.monotonic() - began, "serial": serial, "megabytes": peak / 1e6}


def score(figures: dict) -> float:
    return figures["cost"] + 10_000 * figures["uncovered"]


def describe(run: dict) -> str:
    bound = run["lower_bound"] and f"bound {run['lower_bound']:,.0f}, gap {1 - run['lower_bound'] / run['score']:.1%}"
    return (
        f"{run['instance']} seed {run['seed']}: {run['uncovered']} empty ({run['unfillable_seats']} proven), least "
        f"score {run['score']:,.0f}, {bound or 'no bound'}, {run['alternatives']} alternatives; "
        f"{run['wall']:.0f} s, first roster "
        f"{run['first']['score']:,.0f} at {run['first']['seconds']:.0f} s, {run['megabytes']:,.0f} MB, "
        f"serial {run['serial']:.1%}, waiting {run['waiting_share']:.1%}"
    )


if __name__ == "__main__":
    print(describe(solve(*sys.argv[1:])))
