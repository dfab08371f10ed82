"""What is known of every run in a results folder, so that none is opened twice.

It is kept in DIR/.index/runs.json, which is only a cache: each use sets it against the folders in runs/.
"""

import datetime
import json
import logging
import math
import os
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from unitplan.tasks.common.catalogue_entry import Entry, Layouts, read_entry, stamp_of
from unitplan.tasks.common.disk import reason, replacing
from unitplan.tasks.common.errors import InputError

log = logging.getLogger(__name__)

INDEX = ".index"
VERSION = 3  # of the cache: one of another version is made again
PATROL = 400  # runs whose files a night looks at
MANY = 50  # new runs, beyond which their rows are not all read
MOST_NAMED = 5


@dataclass
class Catalogue:
    """The runs by their folders' names, and for each layout its tables' columns and their types."""

    out: Path
    runs: dict[str, Entry] = field(default_factory=dict)
    layouts: Layouts = field(default_factory=dict)

    @property
    def whole(self) -> list[str]:
        """In the order that they were published."""
        names = (name for name, run in self.runs.items() if not run.damage)
        return sorted(names, key=lambda name: (self.runs[name].published_at, name))

    @property
    def damaged(self) -> dict[str, str]:
        """What is wrong with each."""
        return {name: run.damage for name, run in sorted(self.runs.items()) if run.damage}

    @property
    def warnings(self) -> list[str]:
        """One for each of the latest damaged runs, and one for the rest."""
        said = [f"The run {name} is damaged and is left out: its {damage}." for name, damage in self.damaged.items()]
        if len(said) > MOST_NAMED:
            said[:-MOST_NAMED] = [f"{len(said):,} runs are damaged in all. The view damaged_runs lists them."]
        return said

    def warn(self) -> None:
        """Log the warnings."""
        for warning in self.warnings:
            log.warning("Warning: %s", warning)

    def what_if_notice(self, latest: str) -> str:
        """What to say when `latest` has picked this run; blank unless it is a what-if."""
        if not (run := self.runs[latest]).is_what_if:
            return ""
        plans = [name for name in self.whole if self.runs[name].scenario == run.scenario]
        plans = [name for name in plans if not self.runs[name].is_what_if]
        instead = f" The latest run of {run.scenario} that is not one is {plans[-1]}." if plans else ""
        return f"The latest run, {latest}, is a what-if, so it is no day's current plan.{instead}"

    def verify(self, names: Collection[str]) -> bool:
        """Read every row of these runs, and say whether all are whole."""
        self.note({name: stamp_of(self.out / "runs" / name) for name in names}, every_row=True)
        return not any(self.runs[name].damage for name in names)

    def note(self, stamps: dict[str, str], *, every_row: bool, changed: bool = False) -> None:
        """Open these runs, and save the catalogue if that or anything else has `changed` it."""
        alike: dict[str, str] | None = None if every_row else {}
        entries = {name: read_entry(self.out / "runs" / name, stamps[name], self.layouts, alike) for name in stamps}
        if changed or any(self.runs.get(name) != entry for name, entry in entries.items()):
            self.runs |= entries
            with suppress(OSError):  # a full or read-only disk costs only time
                (self.out / INDEX).mkdir(exist_ok=True)
                with replacing(self.out / INDEX / "runs.json") as draft:
                    draft.write_text(json.dumps([VERSION, self.runs, self.layouts]), encoding="utf-8")


def folder_names(out: Path) -> list[str]:
    """Of the folders in runs/, oldest first where they keep the names that they were given."""
    try:
        with os.scandir(out / "runs") as found:
            return sorted(each.name for each in found if each.is_dir())
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise InputError(f"Cannot read {out / 'runs'}: {reason(error)}.") from None


def survey(out: Path, only: Collection[str] | None = None, *, patrol: bool = False) -> Catalogue:
    """The catalogue, with the runs that are new, changed or gone taken into account.

    With `only`, no other run is looked at. A `patrol` takes the same time however many runs are stored: of those that
    were whole it looks at a share, which moves on each day.
    """
    names, catalogue = folder_names(out), _load(out)
    known = catalogue.runs
    catalogue.runs = {name: known[name] for name in names if name in known}
    if only is not None:
        names = [name for name in names if name in only]
    elif patrol and names:
        days = math.ceil(len(names) / PATROL)
        share = set(names[datetime.date.today().toordinal() % days :: days])
        names = [name for name in names if name in share or name not in known or known[name].damage]
    stamps = {name: stamp_of(out / "runs" / name) for name in names}
    # Damage may pass with no change to a file, as when a drive comes back.
    damaged = {name: stamps.pop(name) for name in catalogue.damaged if name in stamps}
    unread = {name: stamp for name, stamp in stamps.items() if stamp != (known[name].stamp if name in known else "")}
    if len(unread) > MANY:
        log.info("Looking through %s runs in %s that are new or have changed.", f"{len(unread):,}", out)
    catalogue.note(unread, every_row=len(unread) <= MANY, changed=len(catalogue.runs) < len(known))
    catalogue.note(damaged, every_row=True)
    return catalogue


def _load(out: Path) -> Catalogue:
    with suppress(OSError, ValueError, TypeError, AttributeError):
        version, runs, layouts = json.loads((out / INDEX / "runs.json").read_bytes())
        if version == VERSION:
            return Catalogue(out, {name: Entry(*run) for name, run in runs.items()}, layouts)
    return Catalogue(out)
