"""Re-plans: four incidents against the referee, a week that changes, and two snapshots of trip updates."""

import csv
import datetime
import io
import json
import shutil
import subprocess
import sys
import zipfile
from contextlib import redirect_stdout
from zoneinfo import ZoneInfo

from google.transit.gtfs_realtime_pb2 import FeedMessage

import unitplan
from support.shared import SHARED
from unitplan.flows.cli.main import main

HEADING = ("case", "first answer, s", "search, s", "cancelled", "price", "bound", "reassigned", "must show", "target")
WEEK = SHARED / "railway" / "caltrain-fleet"
SNAPSHOTS = {"caltrain": datetime.date(2023, 11, 7), "bart": datetime.date(2019, 8, 7)}
STEP = ["unit_id", "day", "sequence", "activity", "trip_id", "origin", "destination", "departure_s", "position"]


def kept(out, name, make):
    """A run that `out` already holds is not made again."""
    if not (note := out / f"{name}.txt").exists():
        print(f"running {name}", file=sys.stderr, flush=True)
        note.write_text(str(make(out / "results" / name.partition(" ")[0]).folder))
    return unitplan.load_run(note.read_text())


def row(name, run, shown, is_met):
    figures = run.metrics
    prices = (f"{figures[key]:,.1f}" if key in figures else "" for key in ("price", "price_bound"))
    seconds = (f"{figures[key]:.1f}" for key in ("seconds_to_plan", "search_seconds"))
    return name, *seconds, run.cancelled, *prices, figures["reassigned"], shown, "met" if is_met else "missed"


def incident(out, case, **search):
    folder, file = SHARED / "scenarios" / case["scenario"], SHARED / "change" / case["case"] / "incidents.csv"
    told = {"start_from": folder / "best_plan.csv", "incidents": file, "at": case["at"]}
    run = kept(out, case["case"], lambda to: unitplan.replan(folder, out=to, **told, **search))
    command = [sys.executable, "-B", SHARED / "referee" / "replan.py", folder, *told.values()]
    done = subprocess.run([*command, run.folder / "diagrams.parquet"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    judged, known = json.loads(done.stdout), (int(case["cancelled"]), float(case["price"]))
    assert all(abs(run.metrics[key] - value) < 0.02 for key, value in judged.items()), judged
    is_met = (run.cancelled, run.metrics["price"]) <= known and run.metrics["seconds_to_plan"] <= 2
    return row(case["case"], run, "{} cancelled, {:,.1f}".format(*known), is_met)


def steps(run, where):
    return set(run.table("diagrams").query(where)[STEP].astype(str).itertuples(index=False))


def week(out, cap, **search):
    plan = kept(out, "week", lambda to: unitplan.run(WEEK, out=to, time_limit=min(cap, 120), workers=2))
    changed = shutil.copytree(WEEK, out / "scenarios" / "saturday", dirs_exist_ok=True, copy_function=shutil.copyfile)
    changed.chmod(0o755)
    turns = plan.table("connections").query("day == 6 and not empty_run and arrival_s > 40000")
    pair = turns.iloc[0][["from_trip", "to_trip"]]
    (changed / "amendments.csv").write_text("action,trip,dates\n" + "".join(f"cancel,{n},2026-02-07\n" for n in pair))
    early = "day < 5 or (day == 5 and activity == 'trip')"
    for name, plans in (("replan", unitplan.replan), ("run --from", unitplan.run)):
        run = kept(out, f"week {name}", lambda to, plans=plans: plans(changed, out=to, start_from=plan, **search))
        differ = len(steps(plan, early) ^ steps(run, early))
        yield row(f"Saturday, {name}", run, f"{differ} steps differ before Friday night", not differ)
    past = "day == 1 and activity != 'service' and departure_s < 27600"
    unit = min(plan.table("diagrams").query(f"{past} and arrival_s > 27600").unit_id)
    run = kept(
        out,
        "week failure",
        lambda to: unitplan.replan(WEEK, out=to, start_from=plan, at="07:40", failed=unit, **search),
    )
    differ = len(steps(plan, past) ^ steps(run, past))
    yield row(
        "Monday, 07:40", run, f"{differ} steps differ that had left", not differ and unitplan.check(WEEK, run).valid
    )


def late_trains(name, date):
    """By trip, its minutes at the last stop of its update, counted from the two files alone."""
    feed = FeedMessage.FromString((SHARED / "feeds" / "realtime" / f"{name}.pb").read_bytes())
    with zipfile.ZipFile(SHARED / "feeds" / "realtime" / f"{name}.zip") as files:
        text = files.read("stop_times.txt").decode("utf-8-sig")
    calls = sorted(csv.DictReader(io.StringIO(text)), key=lambda call: int(call["stop_sequence"]))
    due = {(call["trip_id"], call["stop_id"]): call for call in calls}
    ends = {call["trip_id"]: call["stop_id"] for call in calls}
    midnight, late = datetime.datetime.combine(date, datetime.time(), ZoneInfo("America/Los_Angeles")).timestamp(), {}
    for update in (entity.trip_update for entity in feed.entity):
        trip, last = update.trip.trip_id, update.stop_time_update[-1]
        if call := due.get((trip, last.stop_id)):
            event = "departure" if last.departure.time and last.stop_id != ends[trip] else "arrival"
            hours, minutes, seconds = map(int, call[f"{event}_time"].split(":"))
            late[trip] = int(getattr(last, event).time - midnight - 3600 * hours - 60 * minutes - seconds + 30) // 60
    return {trip: minutes for trip, minutes in late.items() if minutes > 0}


def snapshot(out, name, cap, **search):
    folder, source, date = out / "scenarios" / name, SHARED / "feeds" / "realtime" / name, SNAPSHOTS[name]
    if not folder.exists():
        with redirect_stdout(sys.stderr):
            assert main(["init", str(folder), "--timetable", f"{source}.zip", "--date", str(date)]) == 0
    kept(out, name, lambda to: unitplan.run(folder, out=to, time_limit=min(cap, 60), workers=2))
    run = kept(out, f"{name} updates", lambda to: unitplan.replan(folder, out=to, incidents=f"{source}.pb", **search))
    ours, counted = {each["trip_id"]: each["minutes"] for each in run.metrics["incidents"]}, late_trains(name, date)
    shown = f"{len(ours)} late trains, of {len(counted)} counted apart"
    return row(f"{name}.pb", run, shown, ours == counted and unitplan.check(folder, run).valid)


def rows(out, cap):
    search = {"workers": 2, "time_limit": min(cap, 30)}
    with (SHARED / "change" / "best_known.csv").open() as file:
        yield from (incident(out, case, **search) for case in csv.DictReader(file))
    yield from week(out, cap, **search)
    yield from (snapshot(out, name, cap, **search) for name in SNAPSHOTS)
