"""A run's steps, nights and services, looked up by unit and day, and the words for them on paper."""

from collections import defaultdict
from collections.abc import Iterator

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.publish.export.tables import clock
from unitplan.tasks.publish.report.bookings import booking_list
from unitplan.tasks.publish.report.diagram_list import days_of, diagram_list
from unitplan.tasks.publish.report.rows import Row, fetch, rows
from unitplan.tasks.publish.wording import retimed_words, seats_short_words


class Workings:
    def __init__(self, db: Database) -> None:
        self.db, self.days, self.diagrams = db, days_of(db), diagram_list(db)
        self.units = {unit["id"]: unit for unit in rows(db, "report/units")}
        self.places: dict[str, str] = dict(db.execute("select location, name from named_locations").fetchall())
        self.nights = {(row["unit_id"], row["night"]): row for row in fetch(db.execute("from nights"))}
        self.diagram_of = {
            key: each for each in self.diagrams for key in zip(each["unit_ids"], each["days"], strict=True)
        }
        self.steps: dict[tuple[str, int], list[Row]] = defaultdict(list)
        for step in rows(db, "export/workings"):
            steps = self.steps[step["unit_id"], step["day"]]
            step["before"], step["after"] = steps[-1] if steps else None, None
            if steps:
                steps[-1]["after"] = step
            steps.append(step)
        self.bookings = booking_list(db)
        self._services: dict[tuple[str, int], list[str]] = defaultdict(list)
        for row in rows(db, "report/service_visits"):
            times = f"{clock(row['start_s'])}–{clock(row['end_s'])}"
            self._services[row["unit_id"], row["day"]].append(f"{row['service']} {times}")

    def services(self, unit: str, day: int) -> str:
        """Those of the night after the day."""
        return ", ".join(self._services[unit, day])

    def next_step(self, unit: str, day: int) -> Row | None:
        """The first after that day. In a cyclic period it may be one of the unit that this one goes on as."""
        later = [(unit, each) for each in range(day + 1, self.days.length + 1)]
        later += [(self.units[unit]["next"], each) for each in range(1, self.days.length + 1)]
        return next((self.steps[key][0] for key in later if self.steps[key]), None)

    def booked(self, unit: str, day: int) -> str:
        """Its bookings that take up some of the day."""
        own = (each for each in self.bookings if each["unit_id"] == unit and day in each["days"])
        return ", ".join(each["booking_id"] + (f" ({each['service']})" if each["service"] else "") for each in own)

    def at_rest(self, unit: str, day: int) -> str:
        if self.booked(unit, day):
            return "booked"
        return "idle" if self.nights[unit, day]["in_service"] else "stopped"

    def moment(self, day: int, seconds: int) -> str:
        """A time that counts from this day's midnight, with its own day unless it is of this one or its nights."""
        if -DAY_S / 4 <= seconds < 1.25 * DAY_S:
            return clock(seconds)
        return self.days.moment((day - 1) * DAY_S + seconds)


def step_name(step: Row) -> str:
    return str(
        {"trip": step["train_number"], "booking": f"booking {step['booking_id']}"}.get(step["activity"], "empty")
    )


def onward(step: Row | None, way: str) -> Iterator[Row]:
    """The step, and those `before` or `after` it as far as the first that is no empty run."""
    while step:
        yield step
        step = step[way] if step["activity"] == "empty" else None


def remarks(step: Row) -> list[str]:
    """What is out of the ordinary about its train."""
    short = seats_short_words(step["seats_short"] or 0, step["first_class_seats_short"] or 0)
    retimed = retimed_words(step)
    return list(filter(None, (short and f"▲ {short} short", retimed and f"◆ {retimed}", step["service"])))
