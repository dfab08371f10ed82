"""The trains that a run moves, and why."""

from typing import NamedTuple

from unitplan.tasks.common.database import run_sql
from unitplan.tasks.common.runs import open_run
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.wording import and_list, counted

NOT_MODELLED = "Paths and passengers' connections are not modelled."


class MovedTrain(NamedTuple):
    """A row of sql/record/moved_trains.sql."""

    train_number: str
    shift_minutes: int
    trip_ids: list[str]
    other_trains: list[str]  # whose units it waits for or, if it is earlier, which its units go on to

    @property
    def words(self) -> str:
        is_later, plural = self.shift_minutes > 0, "s" * (len(self.other_trains) > 1)
        moves = f"train {self.train_number} leaves {counted(abs(self.shift_minutes), 'minute')} "
        moves += "later" if is_later else "earlier"
        if not self.other_trains:
            return moves
        others = f"train{plural} {and_list(self.other_trains)}"
        if is_later:
            return f"{moves}, so the unit{plural} off {others} can work it"
        return f"{moves}, so its unit{plural} can work {others}"


def moved_trains(run: Run) -> list[MovedTrain]:
    """In order of time."""
    if not run.metrics.get("moved_trips"):
        return []
    with open_run(run.folder) as db:
        return [MovedTrain(*row) for row in run_sql(db, "record/moved_trains").fetchall()]
