"""What people type into the form's boxes, and messages in the form's words."""

import datetime
import re
from contextlib import suppress
from dataclasses import fields
from typing import Any

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.replan.disruption import Disruption

NOTHING = ("", "none", "null")
KEYWORDS = ("auto", "latest", "similar")
DATE_ORDERS = ("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")

_SETTINGS = (*fields(Overrides), *fields(Disruption), *fields(SearchSettings))
FIELD_OF = {name.replace("_", "-"): name for name in ("date", "days", "cyclic", "after", "out", "dask")}
FIELD_OF |= {"from": "start_from"} | {each.name.replace("_", "-"): each.name for each in _SETTINGS}
PHRASES = {"without --after": 'with "after" = none', "--no-cyclic": '"cyclic" = off'}
_VALUES = {each.name: each.metadata.get("choices", ()) for each in _SETTINGS}
_VALUES |= {"start_from": KEYWORDS, "after": KEYWORDS}


def typed(value: Any) -> Any:
    """Text without the spaces or the quotes that came with a paste. None for a blank, or a word for one."""
    if not isinstance(value, str):
        return value
    text = re.sub(r"""^(["'])([^"']*)\1$""", r"\2", value.strip())
    return None if text.lower() in NOTHING else text


def run_named(value: str | None) -> str | None:
    """A run's id or path as it is, and a word such as Latest in small letters."""
    return value.lower() if value and value.lower() in KEYWORDS else value


def read_date(value: datetime.date | str | None) -> datetime.date | None:
    """Any usual way to write a date, so long as it can mean only one."""
    if not isinstance(value, str):
        return value
    with suppress(ValueError):
        return datetime.datetime.fromisoformat(value).date()
    words, dates = " ".join(re.split(r"[\s,./-]+", re.sub(r"(?i)(?<=\d)(st|nd|rd|th)\b", "", value))).strip(), set()
    for order in DATE_ORDERS:
        with suppress(ValueError):
            dates.add(datetime.datetime.strptime(words, order).date())
    if len(dates) == 1:
        return dates.pop()
    if dates:
        raise InputError(f'"date" {value!r} could be {min(dates)} or {max(dates)}. Type the one that you mean.')
    raise InputError(f'"date" must be a date with its year, such as 2026-12-24 or 24 Dec 2026, not {value!r}.')


def in_form_words(message: str) -> str:
    """With the form's field in place of each flag that has one. A command that it quotes stays whole."""

    def field(match: re.Match[str]) -> str:
        if match["command"] or match["flag"] not in FIELD_OF:
            return PHRASES.get(match[0], match[0])
        name, word = FIELD_OF[match["flag"]], match["word"] or ""
        return f'"{name}" ={word}' if word.strip() in _VALUES.get(name, ()) else f'"{name}"{word}'

    command = r"(?P<command>`unitplan [^`]*`|(?<=: )unitplan .*)"  # in quotes, or from a colon to the line's end
    flag = r"(?<![\w'/-])--(?P<flag>[a-z-]+)(?P<word> [a-z-]+)?"
    return re.sub("|".join([command, *PHRASES, flag]), field, message)
