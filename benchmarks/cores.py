"""Do two cores reach in three fifths of the time what one core reaches? Seeds 1 and 2.

python benchmarks/cores.py INSTANCE RULES SECONDS
"""

import sys
from concurrent.futures import ThreadPoolExecutor

from measure import describe, solve

SEEDS = (1, 2)
SHARE = 0.6


def main(path: str, rules: str, seconds: float) -> None:
    common = f"instance={path}", f"rules={rules}"
    for seed in SEEDS:
        run = solve(*common, f"seed={seed}", f"stop.seconds={seconds * SHARE:g}", "cores=2")
        print("two cores:", describe(run), flush=True)

    def on_core(core: int) -> dict:
        return solve(*common, f"seed={SEEDS[core]}", f"stop.seconds={seconds:g}", core=core)

    # Each run is pinned to a core of its own, so two go side by side.
    with ThreadPoolExecutor(2) as pool:
        for run in pool.map(on_core, range(2)):
            print("one core:", describe(run))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
