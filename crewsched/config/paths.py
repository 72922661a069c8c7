"""Paths and URIs as settings give them."""

import re
from pathlib import Path
from urllib.parse import quote

from crewsched.model.errors import InputError

_PACKAGE = Path(__file__).parents[1]
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"
_KEYS = re.compile(r"(?<=://)[^/@?]*:([^?]*|[^@]*)@")


def is_uri(text: str) -> bool:
    return bool(re.match(r"[A-Za-z][\w+.-]+://", text))


def without_secrets(text: str) -> str:
    """Strip a URI's credentials: before the host, or in the query. An Azure container@ has no colon, and stays."""
    return _KEYS.sub("", text, 1).partition("?")[0] if is_uri(text) else text


def censored(text: str) -> str:
    """A message or an override, without the secrets of the URIs in it."""
    return re.sub(r"[A-Za-z][\w+.-]+://\S*[^\s'\":.,;]", lambda uri: without_secrets(uri[0]), text)


def refuse_unescaped_secret(uri: str) -> None:
    """Refuse a raw /, ? or # in a secret: it would end the credentials early, and the rest be sent as a path."""
    keys = _KEYS.search(uri)
    is_port = keys and not uri.startswith("s3:") and re.match(r"[^:]*:\d+/", keys[0])
    if keys and not is_port and (found := re.search("[/?#]", keys[0])):
        raise InputError(f"{without_secrets(uri)}: write each {found[0]} of its secret as {quote(found[0], safe='')}")


def local_path(text: str, prefix: str = "") -> Path:
    if is_uri(text):
        raise InputError(f"{prefix}{without_secrets(text)}: this must be a path on this machine, not a URI")
    return Path(text).expanduser()
