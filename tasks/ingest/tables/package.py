"""Looks into a workbook's zip file for what openpyxl does not see."""

import io
import re
import zipfile
from dataclasses import dataclass
from xml.etree import ElementTree

# Strict Open XML has the same elements under other namespaces, in which openpyxl finds no sheet.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/")


@dataclass(frozen=True)
class Package:
    """A workbook, ready for openpyxl."""

    data: bytes
    sheets: list[str]  # as the workbook lists them; openpyxl drops one whose part it cannot find
    awaits_calculation: bool  # written by a program that leaves formulas to the spreadsheet
    calculated_by_hand: bool  # and not on saving, so that its formulas' values may be old


def open_package(archive: zipfile.ZipFile, data: bytes) -> Package:
    """Raises whatever the zip and XML readers raise."""
    links = ElementTree.fromstring(archive.read("_rels/.rels"))
    main = next(link.attrib["Target"] for link in links if link.attrib["Type"].endswith("/officeDocument"))
    book = ElementTree.fromstring(archive.read(main.lstrip("/")))
    calculation = next((each.attrib for each in book.iterfind("{*}calcPr")), {})
    by_hand = calculation.get("calcMode") == "manual" and calculation.get("calcOnSave") in ("0", "false")
    return Package(
        _transitional(archive) if _STRICT.search(book.tag.encode()) else data,
        [sheet.attrib["name"] for sheet in book.iterfind("{*}sheets/{*}sheet")],
        by_hand or calculation.get("fullCalcOnLoad") in ("1", "true"),
        by_hand,
    )


def _transitional(archive: zipfile.ZipFile) -> bytes:
    with zipfile.ZipFile(converted := io.BytesIO(), "w") as target:
        for name in archive.namelist():
            target.writestr(name, _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(name)))
    return converted.getvalue()
