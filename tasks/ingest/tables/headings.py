"""The column that a heading names: by one of its names, or by that name's words in any order and another unit."""

import re
import unicodedata
from dataclasses import replace
from functools import cache, lru_cache

from unitplan.tasks.ingest.columns import ALL_TABLES, Column, plain

_SUFFIXES = {  # that may follow a column's name, as in "Turnaround (min)"
    "minutes": ("min", "mins", "minutes"),
    "time": ("hhmm", "hhmmss", "time"),
    "seats": ("seats",),
    "flag": ("yn", "yesno"),
    "number": ("gbp", "eur", "usd"),
}
_SPELT = {
    "max": "maximum",
    "min": "minimum mins minute minutes",
    "km": "kms kilometre kilometres kilometer kilometers",
    "miles": "mi mile",
    "metres": "meters",
    "hours": "h hr hrs hour",
    "seconds": "s sec secs",
    "weeks": "wk wks week",
    "cars": "coaches carriages vehicles",
    "turnaround": "turnround layover",
    "decoupling": "uncoupling",
    "allowed": "permitted",
    "service": "exam maintenance inspection services exams",
    "": "of the last is yes y n",
}
_USUAL = {other: word for word, others in _SPELT.items() for other in others.split()}
_UNITS: dict[str, dict[str, float]] = {  # each in the first, which is ours
    "km": {"km": 1, "miles": 1.609344, "metres": 0.001},
    "min": {"min": 1, "hours": 60, "seconds": 1 / 60},
    "days": {"days": 1, "weeks": 7},
}
_ORDINAL = re.compile(r"\d\d?|1st|2nd|3rd|\dth|first|second|third|fourth|fifth|front|middle|rear")
_OF_A_TRAIN = {"unit", "type", "class", "set", "position"}

# Further names, which count only where no heading has one of those in columns.py. After ! it is the opposite.
_OTHER_NAMES = {
    "days": "operating_days running_days days_run days_operated days_operation service_days run_days runs_on runs "
    "operates operates_on weekdays weekday days_week day_week dow valid_days",
    "dates": "date operating_dates operating_date running_dates service_date service_dates run_date run_dates",
    "distance_km": "distance mileage_km length_km trip_km route_km",
    "allowed_types": "allowed_stock allowed_classes allowed_units allowed_type",
    "max_cars": "max_length_cars cars_limit",
    "max_units": "max_sets units_limit",
    "mean_delay": "average_delay avg_delay expected_delay",
    "available": "units number_units number_available no_units fleet_count qty",
    "min_turnaround": "min_turnaround_time turn_time min_turn_time turnback_time turn_round_time turn_around_time",
    "max_wait": "max_wait_time max_waiting_time max_dwell max_stand max_turnaround",
    "coupling_allowed": "allow_coupling !no_coupling !coupling_banned !coupling_forbidden !coupling_prohibited",
    "decoupling_allowed": "allow_decoupling !no_decoupling !decoupling_banned !decoupling_forbidden",
    "stabling_allowed": "allow_stabling overnight_stabling !no_stabling !stabling_banned !stabling_forbidden",
    "stabling_cars": "stabling_capacity_cars max_stabling_cars overnight_capacity overnight_cars",
    "capacity_cars": "car_capacity",
    "day_stabling": "daytime_stabling",
    "turnback": "can_reverse reversal_allowed reversing_allowed turn_back_allowed can_terminate !no_turnback",
    "shunt_time": "shunting_time",
    "minutes": "duration_time service_time service_duration time_needed travel_time journey_time downtime",
    "ready": "ready_date available_at",
    "in_service": "status unit_status state available active operational serviceable in_traffic "
    "!out_service !not_in_service !oos !stopped !withdrawn !unavailable !inactive !out_use",
    "every_km": "max_km km_limit km_between km_between_service service_interval_km max_distance distance_limit "
    "distance_interval frequency_km",
    "every_days": "max_days days_limit days_between days_between_service service_interval_days frequency_days",
    "units_per_night": "max_per_night max_units_per_night slots_per_night capacity_per_night nightly_capacity slots",
    "km_since": "km_since_service km_run km_run_since distance_since distance_since_service",
    "required": "compulsory !optional",
    "days_since": "days_since_service days_ago",
}


def words_of(heading: str) -> list[str]:
    """A heading's words, each in its usual spelling: `Kms since last exam` is km, since, service."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", unicodedata.normalize("NFKC", heading)).casefold()
    return [usual for word in re.findall(r"[^\W_]+", parted) if (usual := _USUAL.get(word, word))]


def unit_of(column: Column) -> str | None:
    """The unit of a column that may be given in another."""
    if column.kind == "minutes":
        return "min"
    return next((unit for unit in ("km", "days") if unit in column.name.split("_") and column.kind != "days"), None)


@cache
def spellings(table: str) -> dict[str, Column]:
    """The names in columns.py, as `plain` gives them."""
    return {
        plain(name) + unit: column
        for column in ALL_TABLES[table]
        for name in (*column.synonyms.split(), column.name)
        for unit in ("", *_SUFFIXES.get(column.kind, ()))
    }


@lru_cache(maxsize=16_384)
def column_headed(heading: str, table: str) -> Column | None:
    """The column, with the scale or the sense in which this heading gives it."""
    if column := spellings(table).get(plain(heading)):
        return column
    words, known = words_of(heading), _by_words(table)
    if column := known.get((None, frozenset(words))):
        return column
    for word in reversed(words):
        for unit, scales in _UNITS.items():
            if word in scales and (column := known.get((unit, frozenset(words) - {word, "in"}))):
                return replace(column, scale=1 / scales[word] if column.name == "cost_per_km" else scales[word])
    return numbered_list(heading, table)


def numbered_list(heading: str, table: str) -> Column | None:
    """The list of which a heading such as `Unit 2` names one item."""
    words = words_of(heading)
    rest = [word for word in words if not _ORDINAL.fullmatch(word)]
    if len(rest) != len(words) - 1 or not rest:
        return None
    if table == "legal_formations" and set(rest) <= _OF_A_TRAIN:
        return ALL_TABLES[table][0]
    found = (spellings(table).get("".join(rest) + plural) for plural in ("", "s"))
    return next((column for column in found if column and column.kind in ("list", "formation")), None)


@cache
def _by_words(table: str) -> dict[tuple[str | None, frozenset[str]], Column]:
    """The columns by the words of each name: under None all of them, and under a unit those that are not the unit."""
    known: dict[tuple[str | None, frozenset[str]], Column] = {}
    for column in ALL_TABLES[table] if table != "operator_plan" else ():  # exports put much beside a plan's own columns
        for name in (column.name, *column.synonyms.split(), *_OTHER_NAMES.get(column.name, "").split()):
            words, headed = frozenset(words_of(name)), replace(column, is_negated=name.startswith("!"), is_loose=True)
            known.setdefault((None, words), headed)
            if unit := unit_of(column):
                for rest in (words, words - {unit}, words - {unit, "time"}):
                    known.setdefault((unit, rest), headed)
    return known
