"""Rule 4: at least one unit of a trip goes on to each of its next trips, unless one of the two is cancelled."""

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import product

from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.mip.builder import Builder
from unitplan.tasks.model.mip.linear import AT_LEAST, Sum
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.plan import formations
from unitplan.tasks.model.solution.schedule import Schedule


class ThroughWorkings(Rule):
    name, title = "through", "a through working"
    counts = "through working{s} not made"

    def is_used(self) -> bool:
        return bool(self.network.through)

    def add_rows(self, model: Builder) -> None:
        trips = self.network.trips
        for link in sorted(self.network.through):
            label = (self.name, trips[link.tail], trips[link.head])
            if self.network.may_cancel and not model.is_kept(link):
                made = Sum(model.blocks_on(link)) + model.cancels(link.tail) + model.cancels(link.head)
                if made.terms:
                    model.limit(label, made.terms, AT_LEAST, 1 - made.constant)
            elif model.decides(link):
                model.limit(label, model.blocks_on(link), AT_LEAST, 1)

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        unmade = [link for link in sorted(self.network.through) if link not in schedule.plan]
        running = formations(schedule.plan) if unmade and self.network.may_cancel else range(len(self.network.trips))
        return (Violation(self.name, link, 1) for link in unmade if link.tail in running and link.head in running)

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        return list(violation.subject)

    def sentence(self, violation: Violation) -> str:
        tail, head = (self.network.trips[trip] for trip in violation.subject)
        return (
            f"The through working from {self.network.name_of(tail)} to {self.network.name_of(head)} "
            f"at {self.network.places[tail.places[END]].name} "
            f"({self.network.gap_s(*violation.subject) / 60:g} min between them) "
            f"{'is not made' if self._can_be_made(*violation.subject) else 'cannot be made'}."
        )

    def remedy(self, violation: Violation) -> str:
        if self._can_be_made(*violation.subject):
            return "Those two trips by themselves allow it."
        return (
            "Check the two trips' types and lengths, and that coupling and decoupling are allowed there and fit in "
            "that time."
        )

    def hopeless(self) -> Collection[Violation]:
        links = sorted(self.network.through)
        return [Violation(self.name, link, 1) for link in links if not self._can_be_made(link.tail, link.head)]

    def needed_links(self) -> Collection[Link]:
        return self.network.through

    def _can_be_made(self, tail: int, head: int) -> bool:
        """Whether some formation of the one trip can hand a block to some formation of the other."""
        trips = self.network.trips
        place, gap_s = self.network.places[trips[tail].places[END]], self.network.gap_s(tail, head)
        if not set(trips[tail].formations).isdisjoint(trips[head].formations):
            return True
        for arriving, leaving in product(trips[tail].formations, trips[head].formations):
            common = (Counter(arriving) & Counter(leaving)).total()
            split = [end for end, formation in ((END, arriving), (START, leaving)) if len(formation) > common]
            if (
                common
                and all(place.may_split[end] for end in split)
                and sum(place.split_s[end] for end in split) <= gap_s
            ):
                return True
        return False
