"""Rule 4: at least one unit of a trip goes on to each of its next trips."""

from collections.abc import Collection, Iterator

from unitplan.tasks.model.builder import AT_LEAST, Builder
from unitplan.tasks.model.link import END, Link
from unitplan.tasks.model.plan import Plan
from unitplan.tasks.model.rules.rule import Rule, Shortfall


class ThroughWorkings(Rule):
    name, title = "through", "a through working"

    def is_used(self) -> bool:
        return bool(self.network.through)

    def add_rows(self, model: Builder) -> None:
        trips = self.network.trips
        for link in sorted(self.network.through):
            if model.decides(link):
                model.limit((self.name, trips[link.tail], trips[link.head]), model.blocks_on(link), AT_LEAST, 1)

    def shortfalls(self, plan: Plan) -> Iterator[Shortfall]:
        return (Shortfall(self.name, link, 1) for link in sorted(self.network.through) if link not in plan)

    def trips_near(self, plan: Plan, short: Shortfall) -> list[int]:
        return list(short.subject)

    def sentence(self, short: Shortfall) -> str:
        tail, head = (self.network.trips[trip] for trip in short.subject)
        return (
            f"The through working from {tail.id} to {head.id} at {self.network.places[tail.places[END]].name} "
            f"({self.network.gap_s(*short.subject) / 60:g} min between them) cannot be made. Check the two trips' "
            "types and lengths, and that coupling and decoupling are allowed there and fit in that time."
        )

    def needed_links(self) -> Collection[Link]:
        return self.network.through
