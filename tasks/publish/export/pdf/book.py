"""The diagram book: what a re-plan changes, its contents, each diagram, and each unit's days."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from unitplan.tasks.publish.export.pdf.parts import Block, Part
from unitplan.tasks.publish.export.pdf.workings import Workings, remarks, step_name
from unitplan.tasks.publish.export.tables import clock
from unitplan.tasks.publish.report.diagram_list import by_days_words
from unitplan.tasks.publish.report.rows import Row, rows
from unitplan.tasks.publish.report.summary import summarise
from unitplan.tasks.publish.wording import counted, formation_words

STEPS = ("Train", "From", "Dep", "To", "Arr", "Formation", "Place", "Notes")
KEY = (
    "▲ marks a train that is short of seats, and ◆ one that is off its timetabled time. Place counts from the front. "
    "Other diagrams are attached and detached before a train leaves. Times past 24:00 are in the night after."
)


def book(plan: Workings, days: Sequence[int]) -> list[Part]:
    """The diagrams that run on any of these days, each with all its days."""
    diagrams = [diagram for diagram in plan.diagrams if set(diagram["days"]).intersection(days)]
    run = summarise(plan.db)
    parts = [
        Part("What to do" if run["situation_words"] else "What changes", _changes(plan, run, days)),
        Part("Diagram book", [_contents(plan, run, diagrams, days), *_not_running(plan, days)]),
        Part("Diagrams", [_diagram(plan, diagram) for diagram in diagrams]),
        Part("Each unit's days", [_unit(plan, unit, days) for unit in plan.units.values()] if days[1:] else []),
    ]
    return [part for part in parts if part.blocks]


def _changes(plan: Workings, run: Row, days: Sequence[int]) -> list[Block]:
    """Of a run that kept close to a plan: a list for each day, to be read out in order."""
    if not run.get("actions") and not run["situation_words"]:
        return []
    lines: dict[int, list[tuple[str, str]]] = defaultdict(list)
    for action in run.get("actions", ()):
        if action["day"] in days:
            lines[action["day"]].append((f"☐ {action['turn']}", action["instruction"]))
    words = [f"The situation: {run['situation_words']}." * bool(run["situation_words"]), f"{run['kept_words']}."]
    heading = counted(sum(map(len, lines.values())), "change") if lines else "Nothing needs to change"
    lists = (Block(plan.days.label(day), "", ("Done", "What"), lines[day]) for day in sorted(lines))
    return [Block(heading, " ".join(filter(None, words))), *lists]


def _contents(plan: Workings, run: Row, diagrams: list[Row], days: Sequence[int]) -> Block:
    is_period = plan.days.length > 1
    heading = counted(len(diagrams), "diagram") + (
        f" on {plan.days.label(days[0])}" if is_period and not days[1:] else ""
    )
    words = [run["what_if_words"], f"{by_days_words(diagrams)}." if is_period and diagrams else "", KEY]
    lines = [
        (
            *(row["diagram_id"], row["days_words"] if is_period else "", row["unit_type"]),
            *(row["starts_at_name"], plan.moment(row["days"][0], row["departure_s"])),
            *(row["ends_at_name"], plan.moment(row["days"][0], row["arrival_s"])),
            *(str(row["trips"]), _km(row["distance_km"])),
        )
        for row in diagrams
    ]
    header = ("Diagram", "Days", "Type", "From", "Dep", "To", "Arr", "Trips", "km")
    return Block(heading, " ".join(filter(None, words)), header, lines)


def _not_running(plan: Workings, days: Sequence[int]) -> list[Block]:
    trains: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for row in rows(plan.db, "report/absent_trains"):
        if row["day"] in days and row["departs"] is not None:  # a run of format 1 kept only the ids
            why = "taken out of the timetable" if row["withdrawn"] else "cancelled for want of units"
            ends = (plan.places.get(row[end]) or row[end] for end in ("origin", "destination"))
            trains[row["number"] or row["trip"], clock(row["departs"]), *ends, why].append(row["day"])
    lines = [(*train, plan.days.words(on) if plan.days.length > 1 else "") for train, on in trains.items()]
    return [Block("Trains that do not run", "", ("Train", "Dep", "From", "To", "Why", "Days"), lines)] if lines else []


def _diagram(plan: Workings, diagram: Row) -> Block:
    """Its steps are the same on all its days, but the trains that they are part of may not be."""
    worked = list(zip(diagram["unit_ids"], diagram["days"], strict=True))

    def on_its_days(said: Iterable[Iterable[str]]) -> str:
        days: dict[str, list[int]] = defaultdict(list)
        for day, texts in zip(diagram["days"], said, strict=True):
            for text in filter(None, texts):
                days[text].append(day)
        return "; ".join(
            text if on == diagram["days"] else f"{text} ({plan.days.words(on)})" for text, on in days.items()
        )

    lines = []
    for alike in zip(*(plan.steps[key] for key in worked), strict=True):
        step = alike[0]
        is_coupled = any(each["is_ordered"] for each in alike)
        lines.append(
            (
                *(step_name(step), step["origin_name"], plan.moment(step["day"], step["departure_s"])),
                *(step["destination_name"], plan.moment(step["day"], step["arrival_s"])),
                on_its_days([formation_words(each["formation"] or "")] for each in alike),
                str(step["position"]) if is_coupled else "",
                on_its_days(_notes(plan, each) for each in alike),
            )
        )
    heading, words = [diagram["diagram_id"], diagram["unit_type"]], [counted(diagram["trips"], "trip")]
    words += [f"{km} km"] if (km := _km(diagram["distance_km"])) else []
    text = ", ".join(words) + "."
    if plan.days.length > 1:
        heading.insert(1, diagram["days_words"])
    if diagram["unit_ids"] != [diagram["diagram_id"]]:
        text += f" Unit: {on_its_days([unit] for unit in diagram['unit_ids'])}."
    if services := on_its_days([plan.services(*key)] for key in worked):
        text += f" At night: {services}."
    return Block(" · ".join(heading), text, STEPS, lines)


def _notes(plan: Workings, step: Row) -> list[str]:
    def others(of: Row | None) -> list[str]:
        units = [unit for unit in of["units"] if unit != step["unit_id"]] if of else []
        return [plan.diagram_of[unit, step["day"]]["diagram_id"] for unit in units]

    now, before = others(step), others(step["before"])
    changes = {
        "detach": [name for name in before if name not in now],
        "attach" if step["before"] else "with": [name for name in now if name not in before],
    }
    notes = [f"{verb} {', '.join(names)}" for verb, names in changes.items() if names]
    return [*remarks(step), *["shunt first"] * bool(step["shunt_s"]), *notes]


def _unit(plan: Workings, unit: Row, days: Sequence[int]) -> Block:
    name, lines, km = unit["id"], [], 0
    for day in days:
        night = plan.places[plan.nights[name, day]["location"]]
        if diagram := plan.diagram_of.get((name, day)):
            start = (diagram["diagram_id"], diagram["starts_at_name"], plan.moment(day, diagram["departure_s"]))
            work = (*start, night, plan.moment(day, diagram["arrival_s"]), _km(diagram["distance_km"]))
            km += diagram["distance_km"]
        else:
            work = (plan.at_rest(name, day), "", "", night, "", "")
        lines.append((plan.days.label(day), *work, plan.booked(name, day), plan.services(name, day)))
    words = [f"{_km(km)} km." if km else "", f"It goes on as {unit['next']}." if unit["next"] else ""]
    header = ("Day", "Diagram", "From", "Dep", "Night at", "Arr", "km", "Bookings", "Services")
    return Block(f"Unit {name} · {unit['type']}", " ".join(filter(None, words)), header, lines)


def _km(distance: float | None) -> str:
    return f"{distance:,.0f}" if distance else ""
