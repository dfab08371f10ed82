"""Answers a query on the views, reading no more runs than it is about, and going on past a damaged one."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

import duckdb

from unitplan.tasks.common.catalogue import Catalogue, folder_names, survey
from unitplan.tasks.common.database import Database
from unitplan.tasks.common.disk import no_room
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.runs import find_run, require_whole
from unitplan.tasks.publish.marts import ALL_VIEWS, open_results

Answer = TypeVar("Answer")


def ask(
    out: Path, sql: str, read: Callable[[Database], Answer], parameters: Iterable[object] = (), run: str | None = None
) -> tuple[Answer, Catalogue]:
    """What `read` makes of the views, which may be of one `run` alone, and the catalogue as it then stands."""
    only = _one_of(out, run) if run else None
    texts = {only} if only else {*re.findall("'([^']*)'", sql), *map(str, parameters)}
    about_others = not only and re.search(r"<>|!=|\b(not|or|union|except)\b|run_id\s*[<>]", sql, re.IGNORECASE)
    named = [name for name in folder_names(out) if name in texts]
    catalogue = survey(out, named) if named and not about_others else survey(out)
    if not catalogue.whole:
        catalogue = survey(out)
    try:
        while True:
            try:
                with open_results(out, sql, catalogue, only, named) as db:
                    return read(db), catalogue
            except duckdb.Error as error:
                catalogue = _after(error, catalogue)
    finally:
        catalogue.warn()


def _one_of(out: Path, run: str) -> str:
    folder = find_run(run, out).absolute()
    if not (out / "runs" / folder.name).exists() or not folder.samefile(out / "runs" / folder.name):
        raise InputError(f"{run} is not a run of {out}. Name its results folder with --out.")
    require_whole(folder)
    return folder.name


def _after(error: duckdb.Error, before: Catalogue) -> Catalogue:
    """A catalogue that knows more, if the error came of a stored run. Any other is the query's own."""
    if words := no_room(error):
        raise InputError(f"Cannot write the query's output or its scratch files: {words}.") from None
    message = str(error)
    if re.search(r"\.parquet|TProtocol|decompress|corrupt|out of buffer", message, re.IGNORECASE):
        catalogue = survey(before.out)
        if catalogue.runs == before.runs:
            named = [name for name in catalogue.whole if name in message]
            catalogue.verify(named or ([] if ".parquet" in message else catalogue.whole))
        if catalogue.runs != before.runs:
            return catalogue
    views = f"\nThe views are {', '.join(ALL_VIEWS)}." if isinstance(error, duckdb.CatalogException) else ""
    raise InputError(f"{message}{views}") from None
