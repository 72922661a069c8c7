"""A file's bytes, and its text in whichever encoding it was saved."""

import re
from pathlib import Path

import chardet

from crewsched.model.errors import InputError

MAX_BYTES = 200 * 2**20
# Unicode, and Excel's CSV on Windows, for MS-DOS and for the Macintosh.
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac-roman")
_GARBLED = re.compile("Ã[¡-º]")  # such as Ã£, which is how Windows-1252 shows UTF-8's ã


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1) if path.stat().st_size <= MAX_BYTES else None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None
    if data is None or len(data) > MAX_BYTES:
        raise InputError(f"{path}: larger than {MAX_BYTES // 2**20} MB, the limit for a file")
    return data


def read_text(path: Path) -> str:
    return decoded(read_bytes(path), str(path))


def decoded(data: bytes, name: str) -> str:
    if data.startswith((b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError(f"{name}: this is a workbook, a Parquet file or an archive, where text is expected")
    encoding = chardet.detect(data, include_encodings=ENCODINGS, max_bytes=MAX_BYTES)["encoding"] or "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"{name}, row {line}: this is not valid {error.encoding} text; save it as UTF-8") from None
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(f"{name}: this is not a text file")
    if "UTF" not in encoding.upper() and (garbled := _GARBLED.search(text)):
        line = text.count("\n", 0, garbled.start()) + 1
        raise InputError(f"{name}, row {line}: this row is UTF-8, and others are not; save the file as UTF-8")
    return text
