"""What jobs/ holds: the scripts on a real `ray start --head`, and the cloud files as far as they can be checked."""

import os
import re
import shlex
import subprocess
import sys
from importlib.metadata import requires
from pathlib import Path

import psutil
import pytest
import yaml
from packaging.requirements import Requirement

from crewsched.config.reading import read_config
from crewsched.config.sweeps import sweep

from processes import all_end, free_port, read_until, sockets_of, summary_in

JOBS = Path(__file__).parents[2] / "jobs"
ON_THE_CLUSTER = """
echo ready; read -r
env -u RAY_ADDRESS crewsched solve ray.address=auto stop.generations=2 out=joined
INPUT=input "$1/submit-sweep.sh" "$PWD/a b; \\$(c)" instance=month rules=lei7183 seed=1,2 stop.generations=2
"""


@pytest.mark.ray
def test_a_started_head_is_joined_left_running_and_then_takes_a_submitted_sweep(example, tmp_path):
    (tmp_path / "input").mkdir()
    example.rename(tmp_path / "input" / "month")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with psutil.Popen(
        [JOBS / "local-cluster.sh", "bash", "-ec", ON_THE_CLUSTER, "bash", JOBS],
        cwd=tmp_path,
        env=os.environ | {"PATH": path, "CPUS": "2", "DASHBOARD_PORT": str(free_port())},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        read_until(process, "ready")
        family = process.children(recursive=True)
        sockets = sockets_of(family)
        output = process.communicate("\n")[0]
    assert process.returncode == 0 and "Starting Ray" not in output, output
    assert {each.laddr.ip.removeprefix("::ffff:") for each in sockets} == {"127.0.0.1"}
    runs = [summary_in(tmp_path / name) for name in ("joined", "a b; $(c)/0", "a b; $(c)/1")]
    assert [(run["seed"], len(run["islands"])) for run in runs] == [(1, 2), (1, 1), (2, 1)]
    assert len({island["node"] for run in runs for island in run["islands"]}) == 1
    assert all_end(family)


def test_the_launcher_file_fits_rays_schema_and_keeps_the_cluster_closed():
    from ray.autoscaler._private.util import validate_config

    launcher = yaml.safe_load((JOBS / "aws-spot.yaml").read_text())
    validate_config(launcher)
    workers = launcher["available_node_types"]["spot"]["node_config"]
    assert launcher["auth_mode"] == "token" and workers["InstanceMarketOptions"] == {"MarketType": "spot"}
    assert "--dashboard-host=127.0.0.1" in launcher["head_start_ray_commands"][-1]


def test_the_rayjob_runs_a_valid_sweep_with_a_token_and_the_images_ray():
    job = yaml.safe_load((JOBS / "rayjob.yaml").read_text())["spec"]
    cluster, words = job["rayClusterSpec"], shlex.split(job["entrypoint"])
    assert words[:3] == ["crewsched", "solve", "-m"] and read_config(sweep(words[3:])[0]).settings()
    assert cluster["authOptions"] == {"mode": "token"} and cluster["headGroupSpec"]["serviceType"] == "ClusterIP"
    assert pins()["ray"] == cluster["rayVersion"]


def pins():
    return dict(line.split("==") for line in (JOBS / "constraints.txt").read_text().splitlines()[1:])


def test_every_node_installs_the_same_versions_from_an_image_that_the_head_may_launch():
    launcher = yaml.safe_load((JOBS / "aws-spot.yaml").read_text())
    installs = [
        line for line in (*launcher["setup_commands"], (JOBS / "Dockerfile").read_text()) if "pip install" in line
    ]
    assert len(installs) == 2 and all(re.search(r"--constraint \S+/constraints.txt", line) for line in installs)
    [image] = {kind["node_config"]["ImageId"] for kind in launcher["available_node_types"].values()}
    assert image.startswith("ami-")
    allowed = {each.name: each.specifier for each in map(Requirement, requires("crewsched")) if not each.marker}
    assert all(pins()[name] in allowed[name] for name in ("ray", "numba", "numpy"))
