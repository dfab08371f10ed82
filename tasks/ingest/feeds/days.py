"""Joins the days that a feed was read for into one table of trips."""

import datetime
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from unitplan.tasks.ingest.feeds.remarks import some

Record = dict[str, Any]


def joined(days: Mapping[int, Sequence[Record]]) -> list[Record]:
    """A record for each id and content, with its `feed_days`. An id that differs between days has several."""
    running = {day: {record["trip_id"] for record in records} for day, records in days.items()}
    alike: dict[tuple[object, ...], dict[int, Record]] = defaultdict(dict)
    for day, records in days.items():
        for record in records:
            alike[tuple(value for name, value in record.items() if name != "next_trips")][day] = record
    trips = []
    for by_day in alike.values():
        # One list of next_trips will do if on each day it names, of the trips that run, just that day's own.
        onward = {name for record in by_day.values() for name in record["next_trips"]}
        is_one = all(onward & running[day] == set(record["next_trips"]) for day, record in by_day.items())
        variants = defaultdict(list)
        for day, record in by_day.items():
            variants[tuple(sorted(onward if is_one else record["next_trips"]))].append(day)
        trips += [by_day[on[0]] | {"next_trips": list(names), "feed_days": on} for names, on in variants.items()]
    return trips


def said_once(warnings: Mapping[datetime.date, list[str]]) -> list[str]:
    """One warning of each kind, for the first date that has it. Those of a kind differ only after their first colon."""
    kinds: dict[str, dict[str, list[datetime.date]]] = defaultdict(lambda: defaultdict(list))
    for date, texts in warnings.items():
        for text in texts:
            kinds[text.partition(":")[0]][text].append(date)
    lines = []
    for by_text in kinds.values():
        dates = sorted({date for each in by_text.values() for date in each})
        for text, on in by_text.items():
            if len(on) == len(warnings):
                lines.append(text)
            elif on[0] == dates[0]:
                lines.append(
                    f"On {on[0]}: {text}" + (f" Likewise on {some(map(str, dates[1:]))}." if dates[1:] else "")
                )
    return lines
