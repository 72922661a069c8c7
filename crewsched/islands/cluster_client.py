"""Join a Ray cluster that is already running, or say within seconds why that cannot be done."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn
from urllib.parse import urlsplit

from crewsched.islands import ray_internals
from crewsched.islands.runtime import UNATTENDED, environment, import_ray
from crewsched.model.errors import InputError

SECONDS_TO_CONNECT = 3
HTTP2_SETTINGS = b"\x04"  # the type of each side's first frame, after three bytes of length (RFC 9113, section 3.4)
HTTP2_GREETING = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + bytes(3) + HTTP2_SETTINGS + bytes(5)


def cluster_address(setting: str | None) -> str | None:
    """The address to use, from the setting and RAY_ADDRESS. None means an embedded Ray."""
    variable = os.environ.get("RAY_ADDRESS") or None
    address = variable or setting if setting in (None, "auto") else setting
    return None if address == "local" else address


def answers(host: str, port: int) -> bool:
    """Is a gRPC server there? Ray itself would keep trying a dashboard's port, or a frozen node, for a minute."""
    try:
        with socket.create_connection((host, port), SECONDS_TO_CONNECT) as connection:
            if os.environ.get("RAY_USE_TLS", "0").lower() in ("1", "true"):
                return True
            connection.sendall(HTTP2_GREETING)
            return connection.recv(4)[3:] == HTTP2_SETTINGS
    except (OSError, UnicodeError):
        return False


@contextmanager
def joined(address: str) -> Iterator[None]:
    """Connect to the cluster for the length of the block, and leave it running afterwards."""
    import_ray()
    import ray
    from ray.exceptions import AuthenticationError

    def refuse(cause: str) -> NoReturn:
        source = "RAY_ADDRESS" if os.environ.get("RAY_ADDRESS") == address else "ray.address"
        raise InputError(f"{source}={address}: {cause}. To run without a cluster, add ray.address=local") from None

    if "://" in address:
        refuse("give the head's host:port, such as 10.0.0.1:6379; from outside the cluster, use `ray job submit`")
    try:
        head = ray_internals.running_head() if address == "auto" else address
        place = urlsplit(f"//{head}")
        host = place.hostname
        port = place.port
    except ConnectionError:
        refuse("no Ray cluster is running on this machine")
    except ValueError:
        host = port = None
    if not host or not port:
        refuse("write auto, or the head's host:port, such as 10.0.0.1:6379")
    if not answers(host, port):
        refuse(f"the Ray cluster is unreachable: no head answers at {head}")
    if not ray_internals.is_on_a_node():
        refuse("this machine is not a node of the cluster; run on one that is, or use `ray job submit`")
    try:
        with environment(UNATTENDED):
            ray_internals.connect(head, host in ("localhost", "127.0.0.1", "::1"))
    except AuthenticationError:
        refuse("the cluster's token is missing or wrong; copy it to ~/.ray/auth_token, or set RAY_AUTH_TOKEN")
    except (ConnectionError, RuntimeError, ValueError) as error:
        refuse(f"cannot join it as a Ray cluster ({' '.join(str(error).split())})")
    try:
        yield
    finally:
        ray.shutdown()
