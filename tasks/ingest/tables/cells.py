"""Understands cells that hold words: ids, names, lists, yes and no."""

import datetime
import re
import unicodedata

from unitplan.tasks.ingest.columns import plain
from unitplan.tasks.ingest.tables.grid import Cell, Scientific, shown

UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its value
KEEP_AS_TEXT = "Format the column as text, and type the id again."
SCIENTIFIC = re.compile(r"\d[.,]\d+[Ee][+-]\d\d+|\d[Ee]\+\d\d+")

_SPREADSHEET_ERROR = re.compile(r"#(N/A|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC)!|NAME\?|####+)")
_INVISIBLE = dict.fromkeys(map(ord, "\x00\u200b\u200e\u200f\u2060\ufeff")) | {0xA0: ord(" ")}
_FLAGS = dict.fromkeys(("yes", "y", "true", "t", "1", "allowed", "ja", "oui", "wahr", "vrai"), True) | dict.fromkeys(
    ("no", "n", "false", "f", "0", "banned", "nein", "non", "falsch", "faux"), False
)
_IN_SERVICE = "inservice intraffic inuse available active ok operational serviceable fit working running ready spare"
_STOPPED = (
    "outofservice notinservice oos outofuse unavailable notavailable inactive stopped withdrawn stored failed "
    "defective unfit unserviceable maintenance inmaintenance undermaintenance repair underrepair workshop overhaul"
)
_STATUSES = dict.fromkeys(_IN_SERVICE.split(), True) | dict.fromkeys(_STOPPED.split(), False)
_ACTIVITIES = {name: name for name in ("trip", "service", "booking")}
_ACTIVITIES |= dict.fromkeys(("empty", "emptyrun", "ecs", "deadhead"), "empty")
_ACTIONS = {
    word: action
    for action, words in {
        "cancel": "cancel cancelled canceled cancellation withdraw",
        "move": "move moved retime retimed shift",
        "start_at": "startat startsat start starts startfrom",
        "end_at": "endat endsat end ends terminate terminates terminateat terminatesat",
    }.items()
    for word in words.split()
}


class Unreadable(ValueError):
    """A cell's value cannot be understood. The message says why, and what to write."""


def clean(text: str) -> str:
    """The text without padding or invisible characters, and with accents in one form."""
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()


def tidy(cell: Cell) -> str:
    """The cell's clean text, unless a spreadsheet left an error in its place."""
    text = clean(shown(cell))
    if text == UNCALCULATED:
        raise Unreadable(
            "is a formula with no saved value, or only a placeholder of 0. Open the workbook in a spreadsheet and "
            "save it; in LibreOffice, first press Ctrl+Shift+F9."
        )
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise Unreadable("is a spreadsheet's error. Mend the formula, or type the value.")
    return text


def read_text(cell: Cell) -> str | None:
    """A name or label, on one line."""
    return re.sub(r"\s*[\t\r\n]\s*", " ", tidy(cell)) or None


def read_id(cell: Cell) -> str | None:
    """An id, which stays text whatever it looks like."""
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise Unreadable(f"is a date or time, not an id. {KEEP_AS_TEXT}")
    text = tidy(cell)
    if isinstance(cell, Scientific) or SCIENTIFIC.fullmatch(text) or (isinstance(cell, float) and abs(cell) >= 1e15):
        raise Unreadable(
            f"is a number that a spreadsheet made of an id such as 2E05, or of a long one that has lost digits. "
            f"{KEEP_AS_TEXT}"
        )
    if re.search(r"[\x00-\x1f]", text):
        raise Unreadable("has a line break or control character in it. Remove that, or a stray quotation mark.")
    return text or None


def read_list(cell: Cell) -> list[str] | None:
    """Ids between bars, each once."""
    return list(dict.fromkeys(read_formation(cell) or ())) or None


def read_formation(cell: Cell) -> list[str] | None:
    """Ids between bars, each as often as it is written."""
    items = [read_id(item) for item in (cell if isinstance(cell, list) else (read_id(cell) or "").split("|"))]
    return [item for item in items if item] or None


def read_flag(cell: Cell) -> bool:
    """Yes or no."""
    word = re.sub(r"\.0*$", "", unicodedata.normalize("NFKC", tidy(cell)).casefold())
    if word not in _FLAGS:
        raise Unreadable("is neither yes nor no. Write yes or no.")
    return _FLAGS[word]


def read_status(cell: Cell, is_negated: bool = False) -> bool:
    """Whether a unit is in service: a word for its state, or yes or no to the heading."""
    if (word := plain(tidy(cell))) in _STATUSES:
        return _STATUSES[word]
    try:
        return read_flag(cell) != is_negated
    except Unreadable:
        raise Unreadable("is neither yes nor no, nor a known state. Write in service, or out of service.") from None


def read_side(cell: Cell) -> str:
    """One of a location's two sides."""
    side = unicodedata.normalize("NFKC", tidy(cell)).casefold()
    if side not in ("a", "b"):
        raise Unreadable("is not a side. Write a or b: trains that come in from one direction share a side.")
    return side


def read_link(cell: Cell) -> str:
    """Whether a connection must be made, or may not be."""
    link = plain(tidy(cell))
    if link not in ("required", "forbidden"):
        raise Unreadable("is not a kind of link. Write required or forbidden.")
    return link


def read_action(cell: Cell) -> str:
    """What an amendment does."""
    if (word := plain(tidy(cell))) not in _ACTIONS:
        raise Unreadable("is not an action. Write cancel, move, start_at or end_at. A further train is a row of trips.")
    return _ACTIONS[word]


def read_activity(cell: Cell) -> str:
    """`trip`, `empty`, `service` or `booking`. Any other word is left for the plan's check to report."""
    return _ACTIVITIES.get(plain(tidy(cell)), tidy(cell))


def unprotected(cell: Cell) -> Cell:
    """An exported CSV cell without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return re.sub(r"^'(?=[=+\-@\t\r\n'])", "", cell) if isinstance(cell, str) else cell
