#!/bin/sh
# Run a command with no network but loopback, where the system allows that. The tests' own settings already keep Ray
# and the S3 client at home; this is the second line.
alone="unshare --map-root-user --net"
if $alone ip link set lo up 2>/dev/null; then
    exec $alone sh -c 'ip link set lo up; exec "$@"' sh "$@"
fi
exec "$@"
