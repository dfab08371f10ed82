"""What a PDF says, apart from how it is set."""

from collections.abc import Sequence
from typing import NamedTuple


class Block(NamedTuple):
    """A table under a heading. It is kept on one page if it fits, and a column that holds nothing is left out."""

    heading: str
    words: str = ""
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()


class Part(NamedTuple):
    """It starts a page, and its title heads each of its pages. Its blocks with the same header share their widths."""

    title: str
    blocks: list[Block]
