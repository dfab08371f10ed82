"""Rule 9's turn at night: a unit leaves no sooner than `min_turnaround` after it came in.

The block model counts the units that are ready, in its timelines of nights. This follows each of them.
"""

from collections.abc import Collection, Iterator

from unitplan.tasks.model.instance.link import END
from unitplan.tasks.model.mip.linear import Sum
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.unit_model.program import UnitProgram
from unitplan.tasks.model.unit_model.rests import require_rests


class NightTurn(Rule):
    """A violation is (unit, day, real place)."""

    name, title = "night_turn", "the turn at night"
    counts = "unit{s} in too late for the next day"
    needs_roster = True

    def is_used(self) -> bool:
        return self.network.period is not None

    def add_unit_rows(self, model: UnitProgram) -> None:
        def turn_s(rank: int, day: int) -> Sum:
            choices = [(at, Sum(constant=self.network.turn_s(n))) for n, at in model.units[rank].at[day].items()]
            return model.chosen((self.name,), choices)

        require_rests(model, self.name, turn_s, lambda *_: Sum())

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        late = (rest for rest in schedule.rests() if rest.leaves_s < rest.last.times_s[END])
        return (Violation(self.name, (rest.unit.id, rest.last.day, rest.last.spots[END][0]), 1) for rest in late)

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        name, day, _ = violation.subject
        return [duty.diagram.trips[-1] for duty in schedule.working[name].duties if duty.day == day]

    def units_near(self, violation: Violation) -> Collection[str]:
        return violation.subject[:1]

    def sentence(self, violation: Violation) -> str:
        name, day, place = violation.subject
        return f"{name} comes to {self.network.places[place].name} on day {day} too late for its next start."
