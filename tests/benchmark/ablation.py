"""Each operator and relaxation taken out in turn, on a day that it is meant for, with one worker."""

from changes import with_shifts
from side_by_side import searched

HEADING = ("without", "scenario", "limit, s", "with it", "to fleet, s", "without it", "to fleet, s")
CASES = {
    ("scenarios/septa-490", 15): ("construction", "LP guide", "one type", "wide", "deep", "first rounding"),
    ("scenarios/metronorth-590", 10): ("retype",),
    ("scenarios/caltrain-tight", 30): ("rounding", "full LP guide", "region", "kernel"),
    ("cases/all-rules-no-plan-40", 10): ("repair",),
    ("cases/services-gives-up-10", 10): ("exchange", "exact model"),
    ("railway/dsb-1004", 60): ("fleet",),
    ("shifts/caltrain-112", 10): ("retime construction", "retime", "retime day"),
}


def cells(out, scenario, seconds, without=None):
    folder = with_shifts(out, scenario.removeprefix("shifts/")) if scenario.startswith("shifts/") else scenario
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
    for (scenario, seconds), names in CASES.items():
        for name in names:
            yield (
                f"`{name}`",
                scenario.partition("/")[2],
                seconds,
                *cells(out, scenario, seconds),
                *cells(out, scenario, seconds, name),
            )
