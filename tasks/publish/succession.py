"""What a new run does to the current plans, in words: those that it replaces, leaves, or no longer joins up with."""

import datetime
import shlex
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import duckdb

from unitplan.tasks.common.catalogue import Catalogue
from unitplan.tasks.common.catalogue_entry import AMENDED, PLANNER, Entry
from unitplan.tasks.common.current import current_plans, dates_of, day_of
from unitplan.tasks.common.damage import Damaged
from unitplan.tasks.common.database import connect, run_sql
from unitplan.tasks.common.runs import stored_rows
from unitplan.tasks.publish.wording import and_list, counted, dates_words
from unitplan.tasks.replan.handover import DAY, has_fleet
from unitplan.tasks.replan.spans import span_of

MOST_UNITS = 12  # named for one night


class Succession:
    """The current plans before and after a draft is published. Its plan's tables must be written."""

    def __init__(self, catalogue: Catalogue, draft: Path, metrics: dict[str, Any]) -> None:
        self.draft, self.metrics, self.out = draft, metrics, catalogue.out
        self.new = Entry(
            stamp="",
            scenario=metrics["scenario"],
            published_at=str(metrics["published_at"]),
            is_what_if=bool(metrics.get("what_if")),
            first_date=str(metrics["date"] or metrics["published_at"])[:10],
            days=metrics["days"],
            is_planners=metrics["method"] in (PLANNER, AMENDED),
        )
        self.runs = catalogue.runs | {draft.name: self.new}
        self.before, self.after = (
            {date: name for (_, date), name in current_plans(each, self.new.scenario).items()}
            for each in (catalogue, replace(catalogue, runs=self.runs))
        )

    def notices(self) -> list[str]:
        """The gravest first. A what-if has none."""
        if self.new.is_what_if:
            return []
        return [*self._replaced(), *self._broken_joins(), *self._left()]

    def _held(self, *, taken: bool) -> dict[str, list[datetime.date]]:
        """The dates that the new run takes, or fails to take, by the run that had them."""
        dates = defaultdict(list)
        for date in dates_of(self.new):
            if date in self.before and (self.after[date] == self.draft.name) == taken:
                dates[self.before[date]].append(date)
        return dates

    def _replaced(self) -> Iterator[str]:
        kept_whole = self.metrics.get("from_plan") if self.metrics["method"] == PLANNER else None
        for name, dates in self._held(taken=True).items():
            if self.runs[name].is_planners and name != kept_whole:
                yield (
                    f"This run replaces the planner's plan {name} as the current plan of {dates_words(dates)}. "
                    f"To go back to it: {self._way_back(name, dates[0])}"
                )

    def _way_back(self, name: str, date: datetime.date) -> str:
        folder, scenario, run = self._folder(name), self.metrics["scenario_folder"], self.runs[name]
        words = ["publish", scenario, folder]
        if (day := day_of(run, date)) > 1:  # only a run that begins on that date outranks one that was made for it
            words = ["run", scenario, "--date", date, "--days", run.days - day + 1, "--from", name]
            with suppress(Damaged):
                words += ["--no-cyclic"] * span_of(folder).cyclic + ["--after", name] * has_fleet(folder)
        return shlex.join(map(str, ["unitplan", *words, "--out", self.out]))

    def _left(self) -> Iterator[str]:
        whose = {True: "the planner's plan", False: "the run"}
        kept = [
            f"{dates_words(dates)} ({whose[self.runs[name].is_planners]} {name})"
            for name, dates in self._held(taken=False).items()
        ]
        if kept:
            yield (
                f"The current plan stays as it was on {and_list(kept)}, where this run only looks ahead. "
                "To replace a date's plan, begin a run on that date."
            )

    def _broken_joins(self) -> Iterator[str]:
        dates = dates_of(self.new)
        for date in [*dates, dates[-1] + DAY]:
            earlier, later = self.after.get(date - DAY), self.after.get(date)
            if not (earlier and later) or (earlier == self.draft.name) == (later == self.draft.name):
                continue
            if date == dates[0] and earlier == self.metrics.get("after_run_id"):
                continue  # what differs is a correction, and has been said
            if units := self._differences(earlier, later, date):
                named = [f"{unit} {difference}" for unit, difference in units[:MOST_UNITS]]
                if rest := [unit for unit, _ in units[MOST_UNITS:]]:
                    named.append(f"also {and_list(rest)}")
                one, other = ("this run" if name == self.draft.name else name for name in (earlier, later))
                yield (
                    f"The current plans of {date - DAY} ({one}) and {date} ({other}) do not join up for "
                    f"{counted(len(units), 'unit')}: {'; '.join(named)}. Plan {date} again with --after latest."
                )

    def _differences(self, earlier: str, later: str, date: datetime.date) -> list[tuple[str, str]]:
        """Only an actual fleet's units are the same from one run to the next."""
        folders = {"earlier": self._folder(earlier), "later": self._folder(later)}
        with suppress(Damaged, duckdb.IOException, duckdb.InvalidInputException), connect() as db:
            if all(map(has_fleet, folders.values())):
                for side, folder in folders.items():
                    for table in ("nights", "service_clocks", "diagrams", "inputs/locations"):
                        rows = stored_rows(db, folder, table)
                        db.execute(f"create view {side}_{table.removeprefix('inputs/')} as {rows}")
                left, needed = day_of(self.runs[earlier], date) - 1, day_of(self.runs[later], date) - 1
                return run_sql(db, "record/joins", left=left, needed=needed).fetchall()
        return []

    def _folder(self, name: str) -> Path:
        return self.draft if name == self.draft.name else self.out / "runs" / name
