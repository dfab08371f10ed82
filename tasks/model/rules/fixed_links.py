"""The planner's links: at least one unit makes each required connection, and none makes a forbidden one."""

from collections.abc import Collection, Iterator

from unitplan.tasks.model.instance.clock import clock, on_days
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.mip.builder import Builder
from unitplan.tasks.model.mip.linear import AT_LEAST, Sum
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.plan import formations, unrouted
from unitplan.tasks.model.solution.schedule import Schedule


class FixedLinks(Rule):
    """A forbidden link needs no row: the timelines do not offer it. A required one lapses with a cancelled trip."""

    name, title = "fixed_link", "a fixed link"
    counts = "fixed link{s} not kept"

    def is_used(self) -> bool:
        return bool(self.network.required or self.network.forbidden)

    def add_rows(self, model: Builder) -> None:
        trips, frozen = self.network.trips, unrouted(model.frozen)
        for link in sorted(self.network.required):
            made = Sum(model.blocks_on(link))
            if self.network.may_cancel:
                made += model.cancels(link.tail) + model.cancels(link.head)
            if not (link in frozen or model.is_kept(link)) and (made.terms or model.decides(link)):
                model.limit((self.name, trips[link.tail], trips[link.head]), made.terms, AT_LEAST, 1 - made.constant)

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        made, running = unrouted(schedule.plan), formations(schedule.plan)
        unmade = (link for link in self.network.required if link not in made and all(t in running for t in link))
        return (Violation(self.name, link, 1) for link in sorted({*unmade, *(self.network.forbidden & made.keys())}))

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        return list(Link(*violation.subject).trips)

    def sentence(self, violation: Violation) -> str:
        link = Link(violation.subject[0], violation.subject[1])
        if not link.is_connection:
            return "A unit would run empty twice in a row."
        if link in self.network.forbidden:
            return f"The forbidden link {self._words(link)} is made."
        if not self._has_arc(link):
            return f"The required link {self._words(link)} cannot be made: no unit can get from the one to the other."
        rivals = [other for other in sorted(self.network.required | self.network.through) if _meet(link, other)]
        beside = " together with " + " and ".join(f"that {self._words(other)}" for other in rivals)
        return f"The required link {self._words(link)} is not made{beside * bool(rivals)}."

    def remedy(self, violation: Violation) -> str:
        return "Check the trains' types and times, or take a row out of fixed_links."

    def hopeless(self) -> Collection[Violation]:
        needed = () if self.network.may_cancel or self.network.may_shift else sorted(self.network.required)
        return [Violation(self.name, link, 1) for link in needed if not self._has_arc(link)]

    def needed_links(self) -> Collection[Link]:
        return [link for link in self.network.required if self._has_arc(link) or self.network.may_shift]

    def _has_arc(self, link: Link) -> bool:
        return link.head in self.network.fixed_arcs[link.tail]

    def _words(self, link: Link) -> str:
        network, (tail, head) = self.network, (self.network.trips[trip] for trip in link)
        return (
            f"from {network.name_of(tail)} ({network.places[tail.places[END]].name}, {clock(tail.times_s[END])}) "
            f"to {network.name_of(head)} ({network.places[head.places[START]].name}, {clock(head.times_s[START])})"
            + on_days(network, tail.places[END])
        )


def _meet(link: Link, other: Link) -> bool:
    return link != other and (link.tail == other.tail or link.head == other.head)
