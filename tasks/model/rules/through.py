"""Rule 4: at least one unit of a trip goes on to each of its next trips, unless one of the two is cancelled."""

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import product

from unitplan.tasks.model.builder import Builder
from unitplan.tasks.model.linear import AT_LEAST, Sum
from unitplan.tasks.model.link import END, START, Link
from unitplan.tasks.model.plan import Plan, formations
from unitplan.tasks.model.rules.rule import Rule, Shortfall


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

    def shortfalls(self, plan: Plan) -> Iterator[Shortfall]:
        unmade = [link for link in sorted(self.network.through) if link not in plan]
        running = formations(plan) if unmade and self.network.may_cancel else range(len(self.network.trips))
        return (Shortfall(self.name, link, 1) for link in unmade if link.tail in running and link.head in running)

    def trips_near(self, plan: Plan, short: Shortfall) -> list[int]:
        return list(short.subject)

    def sentence(self, short: Shortfall) -> str:
        tail, head = (self.network.trips[trip] for trip in short.subject)
        return (
            f"The through working from {self.network.name_of(tail)} to {self.network.name_of(head)} "
            f"at {self.network.places[tail.places[END]].name} "
            f"({self.network.gap_s(*short.subject) / 60:g} min between them) "
            f"{'is not made' if self._can_be_made(*short.subject) else 'cannot be made'}."
        )

    def remedy(self, short: Shortfall) -> str:
        if self._can_be_made(*short.subject):
            return "Those two trips by themselves allow it."
        return (
            "Check the two trips' types and lengths, and that coupling and decoupling are allowed there and fit in "
            "that time."
        )

    def hopeless(self) -> Collection[Shortfall]:
        links = sorted(self.network.through)
        return [Shortfall(self.name, link, 1) for link in links if not self._can_be_made(link.tail, link.head)]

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
            cut = [end for end, formation in ((END, arriving), (START, leaving)) if len(formation) > common]
            if common and all(place.may_cut[end] for end in cut) and sum(place.cut_s[end] for end in cut) <= gap_s:
                return True
        return False
