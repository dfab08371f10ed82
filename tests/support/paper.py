"""What a PDF holds, as Poppler reads it."""

import re
import shutil
import subprocess

import pytest

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext on PATH")


def pages(pdf):
    """Each page's lines, with single spaces."""
    text = subprocess.run(
        ["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True
    ).stdout.decode()
    return [[" ".join(line.split()) for line in page.splitlines() if line.strip()] for page in text.split("\f")[:-1]]


def smallest_type(pdf):
    """In points."""
    command = ["pdftohtml", "-xml", "-i", "-zoom", "3", "-stdout", "-", "unused"]
    fonts = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()
    return min(map(int, re.findall(r'<fontspec [^>]*size="(\d+)"', fonts))) / 3
