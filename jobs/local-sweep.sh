#!/usr/bin/env bash
# Solve one instance with three seeds on this machine. Further arguments are settings.
#   jobs/local-sweep.sh INSTANCE OUT [key=value ...]
set -euo pipefail
exec crewsched solve -m "instance=${1:?instance}" "out=${2:?output folder}" seed=1,2,3 "${@:3}"
