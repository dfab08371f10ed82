"""Sets parts on A4 pages with ReportLab. Text that is too wide wraps, and is never made smaller."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from importlib.resources import as_file, files
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    KeepTogether,
    LongTable,
    NextPageTemplate,
    PageBreak,
    PageTemplate,
    Paragraph,
)

from unitplan.tasks.publish.export.pdf.parts import Block, Part
from unitplan.tasks.publish.export.sheet_print import Heading

PLAIN, BOLD = "DejaVuSans", "DejaVuSans-Bold"  # Matplotlib's: Latin, Greek and Cyrillic
SIZE, LEADING, PADDING = 8, 10, 3
MARGIN = 12 * mm
WIDTH = A4[0] - 2 * MARGIN
MOST_KEPT = 30  # rows: a longer table starts where it is, and runs on to the next page
CELL = ParagraphStyle("cell", fontName=PLAIN, fontSize=SIZE, leading=LEADING)
WORDS = ParagraphStyle("words", CELL, spaceAfter=2)
HEADING = ParagraphStyle("heading", fontName=BOLD, fontSize=10, leading=13, spaceBefore=10, spaceAfter=1)
RULES: list[Any] = [
    ("FONT", (0, 0), (-1, -1), PLAIN, SIZE, LEADING),
    ("FONT", (0, 0), (-1, 0), BOLD, SIZE, LEADING),
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    *((f"{side}PADDING", (0, 0), (-1, -1), PADDING) for side in ("LEFT", "RIGHT")),
    *((f"{side}PADDING", (0, 0), (-1, -1), 1.5) for side in ("TOP", "BOTTOM")),
    ("BACKGROUND", (0, 0), (-1, 0), colors.Color(0.9, 0.9, 0.9)),
    ("LINEBELOW", (0, 1), (-1, -1), 0.25, colors.Color(0.7, 0.7, 0.7)),
]


def write_pages(path: Path, parts: list[Part], heading: Heading) -> list[str]:
    """Write the file, and give the characters that the font lacks."""
    known = _load_fonts()
    document = BaseDocTemplate(
        str(path), pagesize=A4, title=f"{heading.scenario}, {heading.dates}", author="", creator="unitplan",
        initialFontName=PLAIN, initialFontSize=SIZE,
    )  # fmt: skip
    story: list[Flowable] = []
    for number, part in enumerate(parts):
        document.addPageTemplates(_template(str(number), part.title, heading))
        story += [NextPageTemplate(str(number)), PageBreak()] if number else []
        story += _blocks(part.blocks)
    document.build(story)
    texts = [*heading, *(part.title for part in parts)]
    for block in (block for part in parts for block in part.blocks):
        texts += [block.heading, block.words, *(cell for row in block.rows for cell in row)]
    return sorted(each for each in set(_composed("".join(texts))) if ord(each) not in known and not each.isspace())


@cache
def _load_fonts() -> frozenset[int]:
    """Gives the code points that print."""
    for name in (BOLD, PLAIN):
        with as_file(files("matplotlib") / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf") as file:
            registerFont(font := TTFont(name, file))
    return frozenset(font.face.charToGlyph)


def _template(key: str, title: str, heading: Heading) -> PageTemplate:
    """Each page says what it is and which plan it is from, since pages get parted."""
    plan = " · ".join(filter(None, (heading.status, heading.scenario, heading.dates)))
    lines = [_paragraph(title, ParagraphStyle("title", HEADING, fontSize=13, leading=16)), _paragraph(plan, CELL)]
    foot = _paragraph(f"Run {heading.run_id}", CELL)
    heights = [line.wrap(WIDTH, A4[1])[1] for line in lines]
    top, bottom = A4[1] - MARGIN - sum(heights) - 3, MARGIN + foot.wrap(WIDTH - 20 * mm, A4[1])[1] + 4
    is_first = True

    def draw(canvas: Any, document: Any) -> None:
        nonlocal is_first
        if is_first:
            canvas.bookmarkPage(key)
            canvas.addOutlineEntry(title, key)
        is_first = False
        for index, line in enumerate(lines):
            line.drawOn(canvas, MARGIN, A4[1] - MARGIN - sum(heights[: index + 1]))
        canvas.line(MARGIN, top, MARGIN + WIDTH, top)
        foot.drawOn(canvas, MARGIN, MARGIN - 2)
        canvas.setFont(PLAIN, SIZE)
        canvas.drawRightString(MARGIN + WIDTH, MARGIN, f"Page {document.page}")

    return PageTemplate(key, [Frame(MARGIN, bottom, WIDTH, top - bottom, 0, 0, 0, 8)], draw)


def _blocks(blocks: list[Block]) -> Iterator[Flowable]:
    rows: dict[Sequence[str], list[Sequence[str]]] = defaultdict(list)
    for block in blocks:
        rows[block.header] += block.rows
    widths = {header: _widths(header, some) for header, some in rows.items() if some}
    for block in blocks:
        set_out: list[Flowable] = [_paragraph(block.heading, HEADING)]
        set_out += [_paragraph(block.words, WORDS)] if block.words else []
        set_out += [_table(block, widths[block.header])] if block.rows else []
        yield from [KeepTogether(set_out)] if len(block.rows) <= MOST_KEPT else [CondPageBreak(40 * mm), *set_out]


def _widths(header: Sequence[str], rows: list[Sequence[str]]) -> dict[int, float]:
    """Of the columns that hold anything. The width goes first to their names, then to most cells, then to all."""
    needs = {}
    for index, name in enumerate(header):
        cells = sorted(max(map(_width, row[index].splitlines()), default=0) for row in rows)
        if cells[-1]:
            needs[index] = (stringWidth(name, BOLD, SIZE), cells[int(0.9 * len(cells))], cells[-1], WIDTH)
    widths = dict.fromkeys(needs, 2 * PADDING + 0.5)
    for step in range(4):
        wants = {index: max(need[step] + 2 * PADDING + 0.5 - widths[index], 0) for index, need in needs.items()}
        for served, index in enumerate(sorted(wants, key=wants.__getitem__)):
            widths[index] += min(wants[index], (WIDTH - sum(widths.values())) / (len(wants) - served))
    return widths


def _table(block: Block, widths: dict[int, float]) -> LongTable:
    def cell(text: str, width: float) -> str | Paragraph:  # a plain string is set many times faster
        return _composed(text) if "\n" not in text and _width(text) <= width - 2 * PADDING else _paragraph(text, CELL)

    cells = [[cell(row[index], width) for index, width in widths.items()] for row in block.rows]
    header = [block.header[index] for index in widths]
    return LongTable([header, *cells], list(widths.values()), style=RULES, repeatRows=1, splitInRow=False)


@lru_cache(maxsize=10_000)
def _width(text: str) -> float:
    return stringWidth(_composed(text), PLAIN, SIZE)


def _paragraph(text: str, style: ParagraphStyle) -> Paragraph:
    return Paragraph(escape(_composed(text)).replace("\n", "<br/>"), style)


def _composed(text: str) -> str:
    """An accent that is stored apart from its letter would be set beside it."""
    return unicodedata.normalize("NFC", text)
