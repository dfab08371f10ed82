"""The names and patterns in [timetable], set against what a feed has. Each that matches nothing is reported."""

import re
from collections.abc import Iterable, Sequence
from fnmatch import translate

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.feeds.remarks import Remarks, some
from unitplan.tasks.ingest.suggest import nearest


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, after a space, or nothing."""
    match = nearest(name, sorted(set(known)))
    return f" Did you mean {match}?" if match else ""


def unmatched(setting: str, name: str, noun: str, advice: str) -> str:
    return f"{setting} in [timetable] has {name!r}, which matches no {noun}.{advice}"


def check_filter(
    setting: str, wanted: Sequence[str], known: Iterable[str], lacks: str, choices: str, remarks: Remarks
) -> None:
    """Warn of each name that is not known, or raise InputError if none is. `lacks` is as in "gtfs.zip has no route"."""
    names = {name.lower(): name for name in known if name}
    unknown = [name for name in wanted if name.lower() not in names]
    if unknown and len(unknown) == len(wanted):
        raise InputError(f"{lacks} {some(unknown)}. It has {choices}.{suggestion(unknown[0], names.values())}")
    for name in unknown:
        advice = suggestion(name, names.values()) or f" It has {choices}."
        remarks.warnings.append(f"{lacks} {name}, which {setting} in [timetable] names.{advice}")


def matching(
    setting: str, patterns: Sequence[str], noun: str, labels: Iterable[Sequence[str | None]], remarks: Remarks
) -> set[str]:
    """The ids that any pattern matches, in any letter case, with * for any text. A row of labels starts with its id."""
    rows = [(row[0], label) for row in labels for label in row if row[0] and label] if patterns else []
    found: set[str] = set()
    for pattern in patterns:
        fits = re.compile(translate(re.sub(r"[\[?]", r"[\g<0>]", pattern)), re.IGNORECASE).match
        ids = {key for key, label in rows if fits(label)}
        found |= ids
        if not ids:
            core = pattern.strip("*")
            is_part = any(core.lower() in label.lower() for _, label in rows)
            advice = f" Did you mean *{core}*?" if is_part else suggestion(core, (label for _, label in rows))
            remarks.warnings.append(unmatched(setting, pattern, noun, advice))
    return found
