"""A Ray cluster of several nodes on loopback, whose head has no CPU. It prints its address.

Each line of input is the kernel cache for one more node with one CPU, whose raylet's process id is printed.
"""

import os
import sys

from ray.cluster_utils import Cluster

cluster = Cluster(initialize_head=True, head_node_args={"num_cpus": 0, "include_dashboard": False})
print("address", cluster.address, flush=True)
for line in sys.stdin:
    os.environ["CREWSCHED_CACHE"] = line.strip()
    print("raylet", cluster.add_node(num_cpus=1).all_processes["raylet"][0].process.pid, flush=True)
