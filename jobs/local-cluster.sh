#!/usr/bin/env bash
# Start a Ray cluster on this machine's cores, run a command on it, and end that cluster and no other.
#   jobs/local-cluster.sh crewsched solve -m instance=april seed=1,2,3 out=runs/april
#   jobs/local-cluster.sh bash        # a shell whose commands all share the cluster
# CPUS and DASHBOARD_PORT change the defaults. Everything listens on 127.0.0.1 only, and asks for the token.
set -euo pipefail
: "${1:?give the command to run}"
scratch=$(mktemp -d /tmp/cs.XXXXXX) # short, because Ray's sockets lie deep inside
port=${DASHBOARD_PORT:-8265}

export RAY_TMPDIR=$scratch RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0
export RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER=0 # despite its name, this is what binds Ray to 127.0.0.1
RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export RAY_AUTH_TOKEN
unset RAY_ADDRESS

# Without this file in its home, Ray asks the cloud metadata addresses which cloud it is on.
echo '{}' >"$scratch/ray_bootstrap_config.yaml"
set -m # a process group of its own, so that a signal to ours reaches only the command
XDG_CACHE_HOME=${XDG_CACHE_HOME:-$HOME/.cache} PYTHONUSERBASE=${PYTHONUSERBASE:-$HOME/.local} HOME=$scratch \
    ray start --head --block --port=0 ${CPUS:+"--num-cpus=$CPUS"} --min-worker-port=0 --max-worker-port=0 \
    --dashboard-host=127.0.0.1 --dashboard-port="$port" --dashboard-agent-listen-port=0 \
    </dev/null >"$scratch/log" 2>&1 &
head=$!
set +m
trap 'kill $head 2>/dev/null && wait $head || true; rm -rf "$scratch"' EXIT
trap : INT TERM # the command must be done with the cluster before it ends

until [[ -s $scratch/ray/ray_current_cluster ]]; do
    kill -0 $head 2>/dev/null || { cat "$scratch/log" >&2 && exit 2; }
    sleep 0.2
done
RAY_ADDRESS=$(<"$scratch/ray/ray_current_cluster") RAY_API_SERVER_ADDRESS=http://127.0.0.1:$port "$@"
