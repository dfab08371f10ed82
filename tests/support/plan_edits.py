"""Small edits of a plan, of the kinds that a planner makes. A plan is each unit's list of steps, changed in place."""


def _pick(plan, draw, activity=None):
    """A unit's steps and the place of one of them."""
    found = [
        (steps, at) for steps in plan.values() for at, step in enumerate(steps) if activity in (None, step["activity"])
    ]
    return draw.choice(found) if found else (None, None)


def _like(step, activity, origin, destination, **further):
    blank = dict.fromkeys(("trip_id", "position", "departure_s", "service", "booking_id", "shift_minutes"))
    return step | blank | {"activity": activity, "origin": origin, "destination": destination} | further


def move_a_time(plan, scenario, draw):
    steps, at = _pick(plan, draw, "empty")
    if steps and steps[at].get("departure_s") is not None:
        run, key = dict(steps[at]), ("day", "origin", "destination", "departure_s")
        time = draw.choice([None, *(run["departure_s"] + by for by in (-3600, -60, -1, 1, 60, 900, 3600))])
        block = [step for each in plan.values() for step in each if all(step.get(k) == run.get(k) for k in key)]
        for step in draw.choice([block, [steps[at]]]):
            step["departure_s"] = time


def swap_positions(plan, scenario, draw):
    """On one trip, or on every trip that two units share from there on."""
    steps, at = _pick(plan, draw, "trip")
    trips = {(step.get("day"), step["trip_id"]): step for step in draw.choice([steps[at : at + 1], steps[at:], steps])}
    trip = steps[at].get("day"), steps[at]["trip_id"]
    others = [
        each for each in plan.values() if each is not steps and any((s.get("day"), s["trip_id"]) == trip for s in each)
    ]
    for step in draw.choice(others) if others else ():
        if step["trip_id"] and (own := trips.get((step.get("day"), step["trip_id"]))):
            step["position"], own["position"] = own.get("position"), step.get("position")


def swap_tails(plan, scenario, draw):
    steps, at = _pick(plan, draw)
    alike = ("day", "origin", "unit_type")
    cuts = [
        (other, cut)
        for other in plan.values()
        for cut, step in enumerate(other)
        if other is not steps and all(step.get(key) == steps[at].get(key) for key in alike)
    ]
    if cuts:
        other, cut = draw.choice(cuts)
        heirs = steps[0].get("next_unit_id"), other[0].get("next_unit_id")
        steps[at:], other[cut:] = other[cut:], steps[at:]
        for each, heir in zip((other, steps), heirs, strict=True):
            for step in each:
                step["next_unit_id"] = heir


def drop_a_step(plan, scenario, draw):
    steps, at = _pick(plan, draw, draw.choice(["trip", "empty", "service"]))
    if steps:
        del steps[at]


def drop_a_day(plan, scenario, draw):
    steps, at = _pick(plan, draw)
    day = steps[at].get("day")
    steps[:] = [step for step in steps if step.get("day") != day]


def add_a_run(plan, scenario, draw):
    """Before the first step, which changes where the unit starts, or after the last."""
    steps = draw.choice(list(plan.values()))
    runs = [(0, run) for run in scenario.empty if run[1] == steps[0]["origin"]]
    runs += [(len(steps), run) for run in scenario.empty if run[0] == steps[-1]["destination"]]
    if runs:
        at, run = draw.choice(runs)
        steps.insert(at, _like(steps[-1 if at else 0], "empty", *run))


def add_a_visit(plan, scenario, draw):
    steps, at = _pick(plan, draw, "trip")
    here = steps[at]["destination"]
    away = [there for origin, there in scenario.empty if origin == here and (there, here) in scenario.empty]
    if away := [there for there in away if scenario.locations[there].day_stabling] or away:
        there = draw.choice(away)
        steps[at + 1 : at + 1] = [_like(steps[at], "empty", here, there), _like(steps[at], "empty", there, here)]


def add_a_service(plan, scenario, draw):
    """After a day's last step, or on the idle day after it."""
    steps, at = _pick(plan, draw)
    if scenario.services:
        day = steps[at]["day"]
        at = max(index for index, step in enumerate(steps) if step["day"] == day)
        place, service = steps[at]["destination"], draw.choice(list(scenario.services))
        steps.insert(
            at + 1, _like(steps[at], "service", place, place, service=service, day=day + draw.choice([0, 0, 1]))
        )


def move_a_service(plan, scenario, draw):
    steps, at = _pick(plan, draw, "service")
    if steps and len(steps) > 1:
        del steps[at]
        add_a_service({"": steps}, scenario, draw)


def change_heirs(plan, scenario, draw):
    if scenario.cyclic:
        one, other = draw.sample(list(plan.values()), 2)
        heirs = other[0]["next_unit_id"], draw.choice([one, one, other])[0]["next_unit_id"]
        for steps, heir in zip((one, other), heirs, strict=True):
            for step in steps:
                step["next_unit_id"] = heir


def change_a_day(plan, scenario, draw):
    steps, at = _pick(plan, draw)
    day, by = steps[at].get("day", 1), draw.choice([-1, 1])
    for step in steps:
        if step.get("day", 1) == day:
            step["day"] = day + by


def change_units(plan, scenario, draw):
    """Two units change ids, or another takes over from one."""
    one, other = draw.sample(list(plan), 2)
    if draw.random() < 0.5:
        plan[one], plan[other] = plan[other], plan[one]
    else:
        spare = draw.choice([unit for unit in scenario.fleet if unit not in plan] or [f"{one}+"])
        cut = draw.choice([0, draw.randrange(len(plan[one]))])
        plan[one], plan[spare] = plan[one][:cut], plan[one][cut:]


def move_a_booking(plan, scenario, draw):
    """To where some unit stands at its location, on a day near its start. Or it is dropped."""
    steps, at = _pick(plan, draw, "booking")
    booking = steps.pop(at)
    starts = scenario.bookings[booking["booking_id"]].starts
    places = []
    for each in plan.values():
        times = [getattr(scenario.timetable.get(("trip", step["day"], step["trip_id"])), "arr", None) for step in each]
        before = [place for place, time in enumerate(times) if time is not None and time <= starts]
        if before and each[before[-1]]["destination"] == booking["origin"]:
            places.append((each, before[-1]))
    if places and draw.random() < 0.9:
        each, place = draw.choice(places)
        own = {key: each[place][key] for key in ("unit_type", "day")}
        each.insert(place + 1, booking | own | {"day": own["day"] + draw.choice([0, 0, 0, 1])})
    if not steps:
        del plan[booking["unit_id"]]


def swap_bookings(plan, scenario, draw):
    steps, at = _pick(plan, draw, "booking")
    alike = [
        step
        for each in plan.values()
        for step in each
        if step.get("booking_id") and step["origin"] == steps[at]["origin"]
    ]
    other = draw.choice(alike)
    other["booking_id"], steps[at]["booking_id"] = steps[at]["booking_id"], other["booking_id"]


def shift_a_trip(plan, scenario, draw):
    """For all its units, or for one."""
    steps, at = _pick(plan, draw, "trip")
    minutes = (steps[at].get("shift_minutes") or 0) + draw.choice([-4, -2, -1, 1, 2, 4, 11])
    train = [step for each in plan.values() for step in each if step["trip_id"] == steps[at]["trip_id"]]
    for step in draw.choice([train, train, [steps[at]]]):
        step["shift_minutes"] = minutes


EDITS = (
    *(move_a_time, swap_positions, swap_tails, drop_a_step, drop_a_day, add_a_run, add_a_visit),
    *(add_a_service, move_a_service, change_heirs, change_a_day, change_units),
)


def by_unit(steps):
    """A copy of the steps, by unit."""
    plan = {}
    for step in sorted(steps, key=lambda step: (step.get("day", 1), step["sequence"])):
        plan.setdefault(step["unit_id"], []).append(dict(step))
    return plan


def rows_of(plan):
    return [
        step | {"unit_id": unit, "sequence": at} for unit, steps in plan.items() for at, step in enumerate(steps, 1)
    ]
