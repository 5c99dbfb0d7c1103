"""A user's text file as a string, whatever wrote it."""

import codecs
import re
import stat
from pathlib import Path

from cyclofem.errors import InputError

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"))
_MARKS_16 = ((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))


def read_bytes(file: Path, most: int) -> bytes:
    """The file's content, if it is no longer than so many bytes."""
    try:
        if stat.S_ISDIR(file.stat().st_mode):
            raise InputError(f"{file}: is a folder, not a file")
        with file.open("rb") as stream:
            raw = stream.read(most + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{file}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(raw) > most:
        raise InputError(f"{file}: is over the limit of {most / 1e6:g} MB for such a file")
    return raw


def read_text(file: Path, most: int) -> str:
    """UTF-8, UTF-16, Windows-1251 or Windows-1252, with every line end as a line feed."""
    raw = read_bytes(file, most)
    try:
        text = raw.decode(_encoding(raw))
    except UnicodeDecodeError:
        raise InputError(
            f"{file}: cannot be read as text. It may be cut short, or it may mix encodings; save it as UTF-8"
        ) from None
    if "\0" in text:
        raise InputError(f"{file}: is not a text file")
    if any(end in text for end in "\r\x85\u2028"):  # the search is far quicker than the substitution
        text = re.sub("\r+\n|[\r\x85\u2028]", "\n", text)
    return text.replace("\ufeff", "").rstrip("\x1a")


def _encoding(raw: bytes) -> str:
    for mark, name in (*_MARKS, *_MARKS_16):
        if raw.startswith(mark):
            return name
    if raw.count(0) > len(raw) / 8:  # UTF-16 with no mark
        return "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        # The two code pages share their signs, such as µ and °. A Cyrillic word is all high bytes, where a
        # Western word has one or two among plain letters.
        words = re.findall(rb"[A-Za-z\xc0-\xff]*[\xc0-\xd6\xd8-\xff][A-Za-z\xc0-\xff]*", raw)
        cyrillic = sum(len(word) for word in words if min(word) >= 0xC0)
        return "cp1251" if 2 * cyrillic > sum(map(len, words)) else "cp1252"
    return "utf-8"
