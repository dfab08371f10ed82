"""Which of a feed's files are CIF, and the order in which they apply."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.feeds.archive import Feed
from unitplan.tasks.ingest.feeds.remarks import some
from unitplan.tasks.ingest.feeds.text import text_chunks

# Enough of a first record to tell CIF from other text, where the name does not.
FIRST_RECORD = re.compile(r"HD.{20}\d{10}|HD.{44}[FU]|T[IA].{9}\d{6}|BS[NRD].{6}\d{6}|AA[NRD].{12}\d{6}")


def lines(feed: Feed, member: PurePosixPath) -> Iterator[str]:
    """The member's lines, padded to a record's 80 columns."""
    for chunk in text_chunks(feed, member, "latin-1"):
        for line in chunk.removeprefix("\xef\xbb\xbf").split("\n")[:-1]:  # UTF-8's byte-order mark
            yield line.ljust(80)


def cif_members(feed: Feed) -> list[PurePosixPath]:
    """The files of schedules: by their names, or else by their first record. Empty if the feed is not CIF."""
    named = [member for member in feed.members if re.search(r"\.(cif|mca|cfa)(\.gz)?$", member.name.lower())]
    if len(feed.members) == 1 and not named:
        return [member for member in feed.members if FIRST_RECORD.match(_first_record(feed, member))]
    return [member for member in named if _first_record(feed, member)[:2] in ("HD", "TI", "TA", "TD", "AA", "BS")]


def in_order(feed: Feed) -> list[PurePosixPath]:
    """The full extract, then any updates, each of which names the file that it follows."""
    headers = {member: _first_record(feed, member) for member in cif_members(feed)}
    updates = [member for member, header in headers.items() if header[:2] == "HD" and header[46] == "U"]
    order = [member for member in headers if member not in updates]
    if not order:
        raise InputError(
            f"{feed.label(updates[0])} is a CIF update file: it holds only the changes to an earlier full extract, "
            "so it is no timetable by itself. Give the full extract, or a folder that holds it and its updates."
        )
    if len(order) > 1:
        raise InputError(f"{feed.path.name} holds several full CIF extracts: {some(map(str, order))}. Give one.")
    for update in sorted(updates, key=lambda member: _extracted(headers[member])):
        follows, last = headers[update][39:46].strip(), headers[order[-1]]
        if last[:2] == "HD" and follows and follows != last[32:39].strip():
            raise InputError(
                f"{feed.label(update)} is an update to {follows}, but the file before it, {order[-1].name}, "
                f"is {last[32:39].strip()}. Add the missing updates, or take a new full extract."
            )
        order.append(update)
    return order


def _first_record(feed: Feed, member: PurePosixPath) -> str:
    with feed.open(member) as stream:
        start = stream.read(4096)
    text = start.decode("utf-16" if start[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    return next((line.ljust(80) for line in text.splitlines() if line.strip() and line[0] != "/"), "")


def _extracted(header: str) -> str:
    """When the file was made, as YYMMDDHHMM; the header has DDMMYY."""
    return header[26:28] + header[24:26] + header[22:24] + header[28:32]
