"""Keeps the nearest plan of a run that ends with no valid one: DIR/not-valid/RUN_ID, apart from the published runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from unitplan.tasks.check.structure import lay_out
from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import InputError, NoPlanError, UnitplanError
from unitplan.tasks.publish.export.csv_files import write_table
from unitplan.tasks.publish.export.tables import table_from
from unitplan.tasks.publish.export.target import writing
from unitplan.tasks.replan.earlier import NOT_VALID, NOT_VALID_NOTE
from unitplan.tasks.slim.engine.result import Nearest

WARNING = "THIS PLAN IS NOT VALID. Do not work it. It is the nearest to a valid plan that the run {} found."


class NearestPlan:
    """Give `note` to the search as its `on_nearest`, and run the search within `kept_on`."""

    def __init__(self, db: Database, out: Path, run_id: str) -> None:
        self._db, self._folder = db, out / NOT_VALID / run_id
        self._nearest: Nearest | None = None

    def note(self, nearest: Nearest) -> None:
        self._nearest = nearest

    @contextmanager
    def kept_on(self, *failures: type[UnitplanError]) -> Iterator[None]:
        """If the block finds no plan, or fails in one of these ways, keep the nearest and add where to the message."""
        try:
            yield
        except UnitplanError as error:
            if self._nearest is None or not isinstance(error, (NoPlanError, *failures)):
                raise
            raise type(error)(f"{error}\n{self._keep(self._nearest)}") from None

    def _keep(self, nearest: Nearest) -> str:
        lay_out(self._db, [step._asdict() for step in nearest.steps])
        lines = [WARNING.format(self._folder.name), "", *(f"- {sentence}" for sentence in nearest.sentences)]
        try:
            with writing(self._folder, overwrite=True) as draft:
                draft.mkdir()
                (draft / NOT_VALID_NOTE).write_text("\n".join(lines) + "\n", encoding="utf-8")
                write_table(table_from(self._db, "plan/diagrams"), draft)
        except InputError as error:
            return f"The nearest plan could not be kept. {error}"
        return f"The nearest plan, which is not valid, is in {self._folder}. Give that to --from to go on from it."
