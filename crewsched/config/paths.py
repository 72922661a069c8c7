"""Paths and URIs as settings give them."""

import re
from pathlib import Path

from crewsched.model.errors import InputError

_PACKAGE = Path(__file__).parents[1]
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"


def is_uri(text: str) -> bool:
    return bool(re.match(r"[A-Za-z][\w+.-]+://", text))


def without_secrets(text: str) -> str:
    """Keys may stand before the host or in the query. Azure names its container there too, with no colon."""
    return re.sub(r"(?<=://)[^/@]*:.*@", "", text.partition("?")[0]) if is_uri(text) else text


def local_path(text: str, prefix: str = "") -> Path:
    if is_uri(text):
        raise InputError(f"{prefix}{without_secrets(text)}: this must be a path on this machine, not a URI")
    return Path(text).expanduser()
