"""A file's name for each member."""

import hashlib
import re

_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def file_name(name: str) -> str:
    """The name itself if it is safe on any system; otherwise its safe letters and a digest, which keeps it unique."""
    safe = re.sub(r"[^\w-]+", "_", name).strip("_-")[:50]
    is_safe = safe == name and not _RESERVED_ON_WINDOWS.fullmatch(name)
    return name if is_safe else f"{safe or 'member'}~{digest(name, 8)}"


def digest(text: str, length: int) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:length]
