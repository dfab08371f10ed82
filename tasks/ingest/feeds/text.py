"""A feed's file as lines of text, whatever its encoding and line ends."""

import codecs
import io
from collections.abc import Iterator
from pathlib import PurePosixPath

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.feeds.archive import Feed
from unitplan.tasks.limits import UNPACKED_ZIP_BYTES, enforce

CHUNK = 2**20
MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


def text_chunks(feed: Feed, member: PurePosixPath, encoding: str = "utf-8-sig") -> Iterator[str]:
    """The text in runs of whole lines, each ending in a bare line feed. A byte-order mark overrides the encoding."""
    with feed.open(member) as stream:
        start = stream.read(4)
        stream.seek(0)
        encoding = next((name for mark, name in MARKS.items() if start.startswith(mark)), encoding)
        errors = "strict" if encoding == "utf-8-sig" else "replace"
        text = io.TextIOWrapper(stream, encoding=encoding, errors=errors, newline="")
        chunk, rest = text.read(CHUNK), ""
        carriage_return = "" if "\n" in chunk.rstrip() else "\n"  # stray, unless nothing else ends the lines
        while chunk:
            enforce(UNPACKED_ZIP_BYTES, stream.tell(), feed.label(member))
            lines, end, rest = (rest + chunk.replace("\r", carriage_return)).rpartition("\n")
            if "\0" in chunk or len(rest) > CHUNK:
                raise InputError(f"{feed.label(member)} is not a text file. Export it again, as UTF-8 text.")
            yield lines + end
            chunk = text.read(CHUNK)
        if rest := rest.rstrip("\x1a"):  # the end-of-file mark of DOS
            yield rest + "\n"
