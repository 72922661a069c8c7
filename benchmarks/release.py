"""Does this checkout reach an earlier release's score in a third of its time? It installs the release from git.

python benchmarks/release.py COMMIT RULES SECONDS INSTANCE ...

Both work under the release's rules, and this checkout puts no weight on the objectives that the release lacks.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import yaml
from measure import describe, solve

from crewsched.config.rule_sets import with_the_rest_off

SHARE = 1 / 3
NEWER_OBJECTIVES = ("delay_risk", "strain")


def installed(commit: str, folder: Path) -> str:
    """The Python of a new environment that holds the release."""
    python = str(folder / "bin" / "python")
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    source = f"git+{Path(__file__).resolve().parents[1].as_uri()}@{commit}"
    subprocess.run([python, "-m", "pip", "install", "--quiet", source], check=True)
    return python


def main(commit: str, rules: str, seconds: float, paths: list[str]) -> None:
    unweighted = [
        f"{key}=0" for name in NEWER_OBJECTIVES for key in (f"worth.{name}", f"algorithm.weights.{name}.floor")
    ]
    with tempfile.TemporaryDirectory() as scratch:
        python = installed(commit, Path(scratch, "release"))
        for number, path in enumerate(paths):
            out = Path(scratch, f"run-{number}")
            old = solve(f"instance={path}", f"rules={rules}", f"stop.seconds={seconds:g}", f"out={out}", python=python)
            print(f"{commit}: {describe(old)}", flush=True)
            its_rules = Path(scratch, "rules.yaml")
            figures = yaml.safe_load((out / "config.yaml").read_text())["rules"]
            its_rules.write_text(yaml.safe_dump(with_the_rest_off(figures)))
            new = solve(f"instance={path}", f"rules={its_rules}", f"stop.seconds={SHARE * seconds:g}", *unweighted)
            print(f"now: {describe(new)}; {new['score'] / old['score'] - 1:+.2%} on the release", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]), sys.argv[4:])
