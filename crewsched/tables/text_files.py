"""A file's bytes, and its text in whichever encoding it was saved."""

import codecs
import re
from collections import Counter
from pathlib import Path

from crewsched.model.errors import InputError

MAX_BYTES = 200 * 2**20
ONE_BYTE_ENCODINGS = ("cp1252", "cp850", "mac_roman")  # Excel's CSV on Windows, for MS-DOS and for the Macintosh
_USUAL_CHARACTERS = "áàâãçéêíóôõúüÁÀÂÃÇÉÊÍÓÔÕÚÜºª°\xa0\u2013\u2014\u2019\u201c\u201d"
# A space inside a word, a capital inside one, or a cedilla where Portuguese has none.
_UNLIKELY = re.compile(r"\xa0(?<=[A-Za-z].)(?!d[aeo]s?\b|e\b)[a-z]|[À-Ý](?<=[a-z].)|ç(?=[b-np-tv-z])")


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
    """From UTF-8, UTF-16, UTF-32 or one of ONE_BYTE_ENCODINGS, with or without a byte-order mark."""
    if data.startswith((b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError(f"{name}: this is a workbook, a Parquet file or an archive, where text is expected")
    try:
        text = data.decode(_encoding_of(data))
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"{name}, row {line}: this is not valid {error.encoding} text; save it as UTF-8") from None
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(f"{name}: this is not a text file")
    return text


def _encoding_of(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = data[:200]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    # Real UTF-8 beside stray bytes means two encodings in one file: let the decoder point at the first stray one.
    if data.isascii() or not data.decode("utf-8", errors="ignore").isascii():
        return "utf-8"
    return max(ONE_BYTE_ENCODINGS, key=lambda encoding: _likeness(data.decode(encoding, errors="replace")))


def _likeness(text: str) -> int:
    """To Portuguese. No one-byte file says what it is, but the wrong reading of an accent is seldom another accent.

    chardet and charset-normalizer, held to these encodings, misread small Windows-1252 files: José, Márcia, Simões.
    """
    counts = Counter(re.findall(r"[^\x00-\x7f]", text))
    score = sum(count * (2 if each in _USUAL_CHARACTERS else each.isalpha()) for each, count in counts.items())
    return score - 2 * len(_UNLIKELY.findall(text))
