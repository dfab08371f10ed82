"""Tiny GTFS and CIF feeds, written from text."""

import datetime
import zipfile
from textwrap import dedent

from unitplan.tasks.ingest.read_feed import read_timetable
from unitplan.tasks.ingest.timetable import TimetableSettings

MONDAY = datetime.date(2026, 3, 2)

# A line up one meridian: a tenth of a degree, 11.12 km, from each station to the next.
GTFS = {
    "agency": "agency_id,agency_name\nNR,North Rail\n",
    "routes": "route_id,route_short_name,route_type\nr1,Coast,2\n",
    "stops": "stop_id,stop_name,stop_lat,stop_lon\nA,Ash,50.0,1\nB,Béal,50.1,1\nC,Cove,50.2,1\nD,Dale,50.3,1\n",
    "calendar": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
    "week,1,1,1,1,1,0,0,20260301,20260329\n",
}
CALLS = {"007": "A 07:00, B 07:10, C 07:20", "8": "C 08:00, B 08:12, A 08:25"}


def gtfs_texts(calls=CALLS, blocks=None, **tables):
    """Each file's text. `calls` are like "A 07:00, B 07:10-07:12"; a table replaces the usual one, or None drops it."""
    stop_times = [
        f"{trip},{arrives and arrives + ':00'},{arrives and (leaves or arrives) + ':00'},{stop},{sequence}\n"
        for trip, stops in calls.items()
        for sequence, call in enumerate(stops.split(", "), 9)  # 10 sorts before 9 as text
        for stop, _, time in [call.partition(" ")]
        for arrives, _, leaves in [time.partition("-")]
    ]
    texts = GTFS | {
        "trips": "route_id,service_id,trip_id,block_id\n"
        + "".join(f"r1,week,{trip},{(blocks or {}).get(trip, '')}\n" for trip in calls),
        "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n" + "".join(stop_times),
    }
    return {f"{name}.txt": dedent(text).lstrip() for name, text in (texts | tables).items() if text is not None}


def write_zip(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def gtfs(folder, *args, **tables):
    return write_zip(folder / "gtfs.zip", gtfs_texts(*args, **tables))


def read(path, date=MONDAY, **settings):
    return read_timetable(TimetableSettings(path.name, **settings), path.parent, date)


def column(timetable, name):
    return dict(zip(timetable.trips["trip_id"], timetable.trips[name], strict=True))


def links(timetable):
    return {trip: following for trip, following in column(timetable, "next_trips").items() if following}


def record(**texts):
    """An 80-column record, from texts by their first column: c1="BS", c80="P"."""
    line = [" "] * 80
    for place, text in texts.items():
        start = int(place[1:]) - 1
        line[start : start + len(text)] = text
    return "".join(line)


def schedule(uid, calls="", *, stp="P", action="N", dates="260301260329", days="1111111", kind="POO", **more):
    """Calls are as in "ASH 0700, BEAL 0710 0712H, COVE 0720"; a lone time on the way is a pass.

    "BEAL>EE" has a CR record to that category, and any operating characteristics follow it.
    """
    holiday, operator = more.get("holiday", " "), more.get("operator", "NR")
    if action == "D":
        return [record(c1="BSD", c4=uid, c10=dates[:6], c80=stp)]
    lines = [record(c1="BS" + action, c4=uid, c10=dates, c22=days, c29=holiday, c30=kind, c42="21700001", c80=stp)]
    if stp == "C":
        return [lines[0][:29] + " " * 50 + "C"]
    first, *middle, last = (call.split() for call in calls.split(", "))
    lines[0] = record(c1=lines[0], c33=more.get("identity", "2A01"), c61=more.get("characteristics", ""))
    lines += [record(c1="BX", c12=operator), record(c1="LO", c3=first[0], c11=first[1])]
    for place, *times in middle:
        place, _, change = place.partition(">")
        tiploc, _, suffix = place.partition("#")
        if change:
            lines.append(record(c1="CR", c3=tiploc, c11=change[:2], c22="21700002", c41=change[2:]))
        when = {"c11": times[0], "c16": times[1]} if len(times) == 2 else {"c21": times[0]}
        lines.append(record(c1="LI", c3=tiploc, c10=suffix, **when))
    return [*lines, record(c1="LT", c3=last[0], c11=last[1], c16="2359")]  # the public time is not to be used


def association(base, other, kind, place, *, stp="P", action="N", dates="260301260329", days="1111111"):
    """The kind is the category and the date indicator, as in "VVS"."""
    tiploc, _, suffix = place.partition("#")
    return [
        record(c1="AA" + action, c4=base, c10=other, c16=dates, c28=days, c35=kind, c38=tiploc, c45=suffix, c80=stp)
    ]


def tiploc(code, name, stanox="00000", crs=""):
    return [record(c1="TI", c3=code, c13="123456", c19=name, c45=stanox, c54=crs)]


def cif_text(*groups, kind="F", made="0103261200", reference="FILE001", follows=""):
    header = record(c1="HDTPS.UNORTH.PD260301", c23=made, c33=reference, c40=follows, c47=kind)
    return "\n".join([header, *(line for group in groups for line in group), record(c1="ZZ")]) + "\n"


def cif(folder, *groups, name="north.cif", **header):
    (folder / name).write_text(cif_text(*groups, **header))
    return folder / name
