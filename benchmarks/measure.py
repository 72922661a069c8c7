"""Run `crewsched` as a user would, and measure it."""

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


def solve(*settings: str, core: int | None = None) -> dict:
    """The run's summary, with its least `score`, `wall` seconds, peak `megabytes` in all, and `first` roster."""
    with tempfile.TemporaryDirectory() as scratch:
        given = [setting.removeprefix("out=") for setting in settings if setting.startswith("out=")]
        out = Path(given[0] if given else scratch)
        began = time.monotonic()
        peak = 0
        pin = [] if core is None else ["taskset", "-c", str(core)]
        process = psutil.Popen(
            [*pin, sys.executable, "-m", "crewsched", "solve", *settings, f"out={out}"], stdout=subprocess.DEVNULL
        )
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
                process.wait(timeout=1)
        if process.returncode:
            raise SystemExit(process.returncode)
        summary = json.loads((out / "summary.json").read_text())
        alternatives = pyarrow.csv.read_csv(out / "alternatives.csv").to_pylist()
        built = [row for row in pyarrow.parquet.read_table(out / "progress.parquet").to_pylist() if row["epoch"] == 0]
    first = {"score": min(map(score, built)), "seconds": built[0]["seconds"]}
    return summary | {
        "score": min(map(score, alternatives)),
        "alternatives": len(alternatives),
        "wall": time.monotonic() - began,
        "megabytes": peak / 1e6,
        "first": first,
    }


def score(figures: dict) -> float:
    return figures["cost"] + 10_000 * figures["uncovered"]


def describe(run: dict) -> str:
    bound = run["lower_bound"] and f"bound {run['lower_bound']:,.0f}, gap {1 - run['lower_bound'] / run['score']:.1%}"
    return (
        f"{run['instance']} seed {run['seed']}: {run['uncovered']} empty ({run['unfillable_seats']} proven), least "
        f"score {run['score']:,.0f}, {bound or 'no bound'}, {run['alternatives']} alternatives; "
        f"{run['wall']:.0f} s, first roster "
        f"{run['first']['score']:,.0f} at {run['first']['seconds']:.0f} s, {run['megabytes']:,.0f} MB, "
        f"waiting {run['waiting_share']:.1%}"
    )


if __name__ == "__main__":
    print(describe(solve(*sys.argv[1:])))
