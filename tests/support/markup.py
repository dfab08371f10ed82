"""The text of a page's paragraphs and tables, as it stands before any script runs."""

import html
import re


def words(markup):
    return " ".join(html.unescape(re.sub("<[^>]+>", "", markup)).split())


def paragraph(page, name):
    return words(re.search(f'<p [^>]*id="{name}">(.*?)</p>', page, re.S)[1])


def table(page, name):
    body = re.search(f'<table id="{name}".*?<tbody>(.*?)</tbody>', page, re.S)[1]
    return [[words(cell) for cell in re.findall("<td.*?</td>", row, re.S)] for row in body.split("</tr>")[:-1]]
