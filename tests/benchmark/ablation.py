"""Each operator, relaxation and constant taken out in turn, on a day that it is meant for."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

from changes import with_shifts
from completeness import planted
from side_by_side import searched

HEADING = ("without", "scenario", "s × workers", "with it", "to fleet, s", "without it", "to fleet, s")
CHOICE = ("focus=0", "shares={}", "setup_work=1", "round_nodes=1000", "others=[0,0]", "kernel=1e9")
# By scenario, seconds and workers. One worker would spend all of a short run on solves of the whole day.
CASES = {
    ("scenarios/septa-490", 10, 1): ("construction", "LP guide", "first rounding"),
    ("scenarios/lirr-956", 8, 1): ("one type",),
    ("planted/129", 15, 1): ("repair",),
    ("planted/15", 15, 1): ("exchange", "exact model"),
    ("railway/dsb-1004", 30, 1): ("fleet",),
    ("railway/septa-yards", 25, 2): ("unmix", "cover_rounds=0"),
    ("shifts/caltrain-112", 10, 1): ("retime construction",),
    ("shifts/njtransit-350", 20, 1): ("retime", "retime day"),
    ("scenarios/metronorth-590", 3, 2): ("retype", "wide"),
    ("scenarios/caltrain-tight", 6, 2): ("cover_rounds=0", "region", "full LP guide"),
    ("railway/njtransit-yards", 12, 2): ("deep", "rounding", *CHOICE),
}
MAKERS = {"shifts": with_shifts, "planted": lambda out, seed: planted(out, int(seed))}


def cells(out, folder, seconds, workers, without):
    got = searched(out / "ablation" / (without or "all"), folder, 0, seconds, workers=workers, without=without)
    if got is None:
        return "no plan", ""
    minutes = "" if got.get("moved_minutes") is None else f" / {got['moved_minutes']} min"
    proved = ", proved" if got["stop_reason"] == "optimal" else f", bound {got['units_bound']}"
    return (
        f"{got['units']}{minutes} / {got['empty_runs']} / {got['cost']:,.0f}{proved}",
        f"{got['seconds_to_fleet']:.1f}",
    )


def rows(out):
    """Two workers run at a time."""
    for (scenario, seconds, workers), names in CASES.items():
        kind, _, name = scenario.partition("/")
        folder = MAKERS[kind](out, name).resolve() if kind in MAKERS else scenario
        with ThreadPoolExecutor(2 // workers) as pool:
            with_it, *others = pool.map(partial(cells, out, folder, seconds, workers), (None, *names))
        title = scenario.replace("planted/", "planted ").rpartition("/")[2]
        for name, without in zip(names, others, strict=True):
            yield f"`{name}`", title, f"{seconds} × {workers}", *with_it, *without
