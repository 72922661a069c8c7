"""How the work is divided: each island's processor time, on a cluster of several nodes on this machine.

python benchmarks/nodes.py NODES ISLANDS_PER_NODE instance=PATH [key=value ...]
"""

import os
import secrets
import sys
import tempfile
from pathlib import Path

from measure import describe, solve

from crewsched.kernel.jit.cache import CACHE_VARIABLE, cache_root


def main(nodes: int, cpus: int, settings: list[str]) -> None:
    with tempfile.TemporaryDirectory() as home:
        # Without this file in its home, Ray asks the cloud metadata addresses which cloud it is on.
        Path(home, "ray_bootstrap_config.yaml").write_text("{}")
        os.environ |= {CACHE_VARIABLE: str(cache_root()), "HOME": home, "RAY_TMPDIR": home}
        os.environ |= {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
        os.environ["RAY_AUTH_TOKEN"] = secrets.token_hex(32)
        from ray.cluster_utils import Cluster  # it reads those variables as it is imported

        small = {"object_store_memory": 2**29}
        cluster = Cluster(initialize_head=True, head_node_args={"num_cpus": 0, "include_dashboard": False, **small})
        try:
            for _ in range(nodes):
                cluster.add_node(num_cpus=cpus, **small)
            run = solve(*settings, f"ray.address={cluster.address}", f"cores={nodes * cpus}")
        finally:
            cluster.shutdown()
    print(describe(run))
    print("| island | node | CPU s: construction | bound | all the search | final check |\n|---|---|---|---|---|---|")
    for each in run["islands"]:
        seconds = (each[f"{part}cpu_seconds"] for part in ("construction_", "bound_", "", "checking_"))
        print(f"| {each['number']} | {each['node']} | {' | '.join(map(str, seconds))} |")


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:])
