"""Reads scenario.toml, however Windows saved it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.folder import visible_files
from unitplan.tasks.ingest.tables.decode import decode, read_bytes

_NAMES = ("scenario.toml", "scenario.toml.txt")  # Notepad adds .txt, and Explorer hides it
_KNOWN = (*_NAMES, "pyproject.toml", "prefect.toml")  # other programs' files are no mistake
_FILE_LINE = re.compile(r"""^(\s*(?:timetable\.)?file\s*=\s*)("[^"\n]*"|'[^'\n]*')""", re.MULTILINE)
_HINTS = (
    ("[“”\u2018\u2019]", 'Use straight quotation marks (").'),
    (r"=\s*(True|TRUE|False|FALSE|[Yy]es|[Nn]o)\b", "Write true or false, in small letters."),
    (r"=\s*\d+[-/.]\d+[-/.]\d+", "Write a real date as YYYY-MM-DD, such as 2026-03-02."),
    (r"=\s*\d+,\d", "Write numbers with a decimal point and no thousands separator."),
    (r"\\", "Write / in place of a backslash."),
    (r"=\s*[^\W\d]", 'Put text in quotation marks, as in name = "north".'),
    ("", "Write each setting once, as key = value, with text in quotation marks."),
)


def read_toml(folder: Path) -> tuple[dict[str, Any], list[str]]:
    """The folder's settings, empty if it has none, and any warning about the file."""
    visible = visible_files(folder)
    paths = [path for path in visible if path.name.lower() in _NAMES]
    if len(paths) > 1:
        raise InputError(f"{' and '.join(path.name for path in paths)} each hold the settings. Keep only one.")
    others = [path.name for path in visible if path.suffix.lower() == ".toml" and path.name.lower() not in _KNOWN]
    if not paths:
        return {}, [f"{name} was not read. If it holds the settings, name it scenario.toml." for name in others]
    text, notes = decode(read_bytes(paths[0]), paths[0].name)
    notes += [f"{name} was not read. The settings were read from {paths[0].name}." for name in others]
    # TOML would read the \n of "feeds\north.zip" as a line break.
    text = _FILE_LINE.sub(lambda line: line[1] + _forward_slashes(line[2]), text)
    text = re.sub(r"(?m)^[^\"'#\n]+", lambda start: start[0].replace("\xa0", " "), text)
    try:
        return tomllib.loads(text), notes
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain(error, text, paths[0].name)) from None


def _forward_slashes(quoted: str) -> str:
    if re.fullmatch(r'"([^\\]|\\u[0-9a-f]{4})*"', quoted):  # only escaped letters, as programs write them
        return quoted
    return re.sub(r"(?<!^['\"])\\\\|\\", "/", quoted)


def _explain(error: tomllib.TOMLDecodeError, text: str, label: str) -> str:
    lines = text.split("\n")
    place = re.search(r"at line (\d+)", str(error))
    number = int(place[1]) if place else len(text.rstrip().split("\n"))
    line = lines[number - 1].strip()
    hint = next(hint for pattern, hint in _HINTS if re.search(pattern, line))
    return f"{label}, line {number}: {line[:100]!r} is not valid TOML ({str(error).split(' (at ')[0]}). {hint}"
