"""A day of 24 trips on two lines, on which first in, first out is wasteful: peak trains need two units."""

from support.scenarios import write_scenario


def small_day(folder, available="", toml=None, **tables):
    """Its best plan has 5 units. Units may not couple or decouple at C."""
    lines = ["trip_id,origin,destination,departure,arrival,distance_km,demand"]
    for hour in range(6, 12):
        for end, minute, peak in (("B", 0, 7), ("C", 10, 10)):
            demand = 300 if hour == peak else 100
            lines.append(f"{end}{hour},A,{end},{hour}:{minute:02},{hour}:{minute + 35},30,{demand}")
            lines.append(f"A{hour}{end},{end},A,{hour}:{minute + 45},{hour + 1}:{minute + 20},30,100")
    files = {
        "trips": "\n".join(lines),
        "unit_types": f"unit_type,cars,seats,available,daily_cost\nE,3,200,{available},100\n",
        "locations": "location,coupling_allowed,decoupling_allowed\nA,yes,yes\nB,yes,yes\nC,no,no\n",
        "empty_runs": "origin,destination,minutes,distance_km\nB,A,30,30\n",
    }
    return write_scenario(folder, toml, **(files | tables))
