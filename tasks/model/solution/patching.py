"""Makes a plan for another timetable keep rules 1 to 3 in this one, so that it can be ranked and repaired."""

from collections import Counter

from unitplan.tasks.model.instance.blocks import joined
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.plan import Plan, links_by_end, merged, unworkable, with_routes


def patched(network: Network, plan: Plan) -> Plan:
    """Links that cannot be kept are dropped. A block that lacks a link starts or ends its day on the spot."""
    links, formed = links_by_end(plan), []
    for number, trip in enumerate(network.trips):
        comes, goes = (Counter(joined(plan[link] for link in links[end][number])) for end in (START, END))
        had = tuple(sorted((comes | goes).elements()))
        formed.append(had if had in trip.formations else next(filter(None, trip.formations), ()))
        if had != formed[-1]:
            plan = {link: block for link, block in plan.items() if number not in link.trips}
    plan = {link: block for link, block in plan.items() if link.pair not in network.forbidden}
    while True:
        links, parts = links_by_end(plan), list(plan.items())
        for number, end in ((number, end) for number in range(len(formed)) for end in (START, END)):
            if lacking := Counter(formed[number]) - Counter(joined(plan[link] for link in links[end][number])):
                parts.append((Link.night(end, network.trips[number].places[end], number), tuple(lacking.elements())))
        whole = with_routes(network, merged(parts))
        if not (broken := {link.pair for link in unworkable(network, whole)}):
            return whole
        kept = {link: block for link, block in plan.items() if link.pair not in broken}
        plan = kept if len(kept) < len(plan) else {}
