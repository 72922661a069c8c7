#!/usr/bin/env bash
# Submit a sweep to a running cluster whose nodes have crewsched. Submitting it again goes on where it stopped.
#   jobs/submit-sweep.sh s3://BUCKET/thesis experiment=thesis
#   INPUT=months jobs/submit-sweep.sh s3://BUCKET/april instance=april seed=1,2,3
# INPUT is a folder to upload, in which instance= and rules= are then found. The dashboard is at
# RAY_API_SERVER_ADDRESS, by default where `ray dashboard` and `kubectl port-forward` put it.
set -euo pipefail
out=${1:?give a URI, or an absolute path on the head node, for the results}
if [[ $out != /* && $out != *://* ]]; then
    echo "$out would be deleted with the job's own folder: give a URI, or an absolute path on the head node" >&2
    exit 2
fi
# `ray job stop` would otherwise allow only 3 s for writing the best rosters so far.
exec ray job submit --address "${RAY_API_SERVER_ADDRESS:-http://127.0.0.1:8265}" ${INPUT:+--working-dir "$INPUT"} \
    --runtime-env-json '{"env_vars": {"RAY_JOB_STOP_WAIT_TIME_S": "20"}}' \
    -- crewsched solve -m "out=$out" "${@:2}"
