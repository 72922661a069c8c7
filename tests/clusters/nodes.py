"""A Ray cluster of several nodes on loopback, whose head has no CPU. It prints its address.

Each line of input asks for the CPUs that are pending, as an autoscaler is told of them, or else gives the CPUs and the
kernel cache of one more node, whose raylet's process id is printed.
"""

import os
import sys

from ray._raylet import GcsClient
from ray.autoscaler.v2.sdk import get_cluster_resource_state
from ray.cluster_utils import Cluster

cluster = Cluster(initialize_head=True, head_node_args={"num_cpus": 0, "include_dashboard": False})
print("address", cluster.address, flush=True)
for line in sys.stdin:
    if line.strip() == "pending":
        groups = get_cluster_resource_state(GcsClient(address=cluster.address)).pending_gang_resource_requests
        print("pending", sum(each.resources_bundle["CPU"] for group in groups for each in group.requests), flush=True)
    else:
        cpus, os.environ["CREWSCHED_CACHE"] = line.strip().split(" ", 1)
        print("raylet", cluster.add_node(num_cpus=int(cpus)).all_processes["raylet"][0].process.pid, flush=True)
