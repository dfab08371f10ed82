"""Puts a finished file in its place, without harm to what is there."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from unitplan.tasks.common.disk import make_folder, move, reason
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.runs import is_run


@contextmanager
def writing(target: Path, *, overwrite: bool, advice: str = "") -> Iterator[Path]:
    """A path at which to make a file, or a folder of files. They move to the target only if the block succeeds."""
    try:
        place = target.resolve()
        if any(is_run(folder) for folder in (place, *place.parents)):
            raise InputError(f"{target} is inside a run's folder, which never changes. Name another place with --to.")
        make_folder(place.parent)
        with TemporaryDirectory(prefix=".unitplan-", dir=place if place.is_dir() else place.parent) as scratch:
            draft = Path(scratch) / "draft"
            yield draft
            moves = {file: place / file.name for file in sorted(draft.iterdir())} if draft.is_dir() else {draft: place}
            for destination in moves.values():
                if destination.exists() and not overwrite:
                    raise InputError(f"{destination} is already there. Name another place with --to{advice}.")
            for source, destination in moves.items():
                make_folder(destination.parent)
                move(source, destination)
    except (OSError, duckdb.IOException) as error:
        raise InputError(f"Cannot write {target}: {reason(error)}.") from None
