"""Do two cores reach in three fifths of the time what one core reaches? Seeds 1 to 3.

python benchmarks/cores.py INSTANCE RULES SECONDS
"""

import sys
from concurrent.futures import ThreadPoolExecutor

from ablation import SEEDS, report
from measure import solve

SHARE = 0.6


def main(path: str, rules: str, seconds: float) -> None:
    common = f"instance={path}", f"rules={rules}"
    two = [solve(*common, f"seed={seed}", f"stop.seconds={seconds * SHARE:g}", "cores=2") for seed in SEEDS]
    report(f"two cores, {seconds * SHARE:g} s", [run["score"] for run in two])
    print(f"waiting: at most {max(run['waiting_share'] for run in two):.1%}", flush=True)

    def on_core(core: int) -> list[float]:
        return [
            solve(*common, f"seed={seed}", f"stop.seconds={seconds:g}", core=core)["score"] for seed in SEEDS[core::2]
        ]

    # Each run is pinned to a core of its own, so two go side by side.
    with ThreadPoolExecutor(2) as pool:
        (first, third), (second,) = pool.map(on_core, range(2))
    report(f"one core, {seconds:g} s", [first, second, third])


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
