"""Each operator, relaxation and constant taken out in turn, on a day that it is meant for, with one worker."""

from concurrent.futures import ThreadPoolExecutor

from changes import with_shifts
from completeness import planted
from side_by_side import searched

HEADING = ("without", "scenario", "limit, s", "with it", "to fleet, s", "without it", "to fleet, s")
CHOICE = ("focus=0", "shares={}", "setup_work=1", "round_nodes=1000", "others=[0,0]")
CASES = {
    ("scenarios/septa-490", 10): ("construction", "LP guide", "first rounding"),
    ("scenarios/lirr-956", 8): ("one type",),
    ("scenarios/slovakia-1977", 20): ("retype",),
    ("scenarios/caltrain-tight", 30): ("wide", "deep", *CHOICE),
    ("scenarios/metra-overnight", 30): ("rounding", "full LP guide", "region", "kernel"),
    ("planted/129", 15): ("repair",),
    ("planted/15", 15): ("exact model",),
    ("railway/caltrain-yards", 20): ("exchange",),
    ("railway/dsb-1004", 60): ("fleet",),
    ("shifts/caltrain-112", 10): ("retime construction",),
    ("shifts/njtransit-350", 20): ("retime", "retime day"),
}
MAKERS = {"shifts": with_shifts, "planted": lambda out, seed: planted(out, int(seed))}


def cells(out, folder, seconds, without):
    got = searched(out / "ablation" / (without or "all"), folder, 0, seconds, workers=1, without=without)
    if got is None:
        return "no plan", ""
    minutes = "" if got.get("moved_minutes") is None else f" / {got['moved_minutes']} min"
    proved = ", proved" if got["stop_reason"] == "optimal" else f", bound {got['units_bound']}"
    return (
        f"{got['units']}{minutes} / {got['empty_runs']} / {got['cost']:,.0f}{proved}",
        f"{got['seconds_to_fleet']:.1f}",
    )


def rows(out):
    """Two searches run at a time."""
    with ThreadPoolExecutor(2) as pool:
        runs = {}
        for (scenario, seconds), names in CASES.items():
            kind, _, name = scenario.partition("/")
            folder = MAKERS[kind](out, name).resolve() if kind in MAKERS else scenario
            runs |= {(scenario, each): pool.submit(cells, out, folder, seconds, each) for each in (None, *names)}
        for (scenario, seconds), names in CASES.items():
            title = scenario.replace("planted/", "planted ").rpartition("/")[2]
            for name in names:
                yield f"`{name}`", title, seconds, *runs[scenario, None].result(), *runs[scenario, name].result()
