"""A text file's bytes as text, whichever way it was saved."""

import codecs
import re
from pathlib import Path

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.limits import TABLE_BYTES, enforce

_MARKS = (  # UTF-32's mark begins with UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Western words have an accent here and there. Other scripts, read as cp1252, give runs of accents and signs.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{4}|[ƒ†‡\u02c6‰\u2039\u203a\u02dc¤¦¨¬¯\u00b8¶]")


def read_bytes(path: Path) -> bytes:
    """The file's content, or an InputError that says why not."""
    try:
        enforce(TABLE_BYTES, path.stat().st_size, path.name)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def decode(data: bytes, label: str) -> tuple[str, list[str]]:
    """The text with plain line ends, and a warning if its encoding had to be assumed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    notes = []
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == "utf-8":
            text, note = _as_cp1252(data, label, error.start)
            notes.append(note)
        else:
            raise InputError(f"{label} is cut short or is not all {encoding.upper()}. Save it again.") from None
    if re.search(r"[\x01-\x08]", text[:2000]):
        raise InputError(f"{label} is not a text file. Check that it is the right file, and save it again.")
    return re.sub(r"\r*\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a"), notes


def _unmarked(data: bytes) -> str:
    """UTF-16 without a mark shows in the zero half of each Latin letter."""
    start = data[:200]
    for encoding, halves in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if halves.count(0) > 0.7 * len(halves):
            return encoding
    return "utf-8"


def _as_cp1252(data: bytes, label: str, first_stray: int) -> tuple[str, str]:
    line = len(data[: first_stray + 1].splitlines())
    text = data.decode("cp1252", errors="replace")
    if re.search(r"[\x01-\x08]", text[:2000]):
        return text, ""  # no text at all, as the caller will say
    if "\ufffd" in text or _NOT_WESTERN.search(text):
        raise InputError(f"{label}, line {line}: the encoding is not UTF-8, UTF-16 or cp1252. Save the file as UTF-8.")
    if re.search("[\xa0-\u017f]", data.decode("utf-8", errors="ignore")):
        raise InputError(
            f"{label}, line {line}: the file mixes UTF-8 with another encoding. Retype that line's accents."
        )
    before = re.split(r"[,;\t\r\n]", text[max(0, first_stray - 30) : first_stray])[-1]
    sample = before + re.split(r"[,;\t\r\n]", text[first_stray : first_stray + 30])[0]
    return text, (
        f"{label} is not UTF-8, so it was read as Windows cp1252. If {sample!r} on line {line} is misspelt, "
        "save the file as UTF-8."
    )
