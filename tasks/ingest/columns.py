"""The tables of a scenario: their columns, what each holds, and the other names that people give them."""

import re
import unicodedata
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

Kind = Literal[
    "id", "text", "label", "list", "formation", "activity", "flag", "side", "link", "action", "days", "dates",
    "whole", "seats", "number", "minutes", "time", "moment", "start", "end", "degrees",
]  # fmt: skip


@lru_cache(maxsize=4096)  # the search for a header asks about each cell once for every table
def plain(name: str) -> str:
    """A name without its letter case, spacing and punctuation: `Trip ID` and `trip_id` are both `tripid`."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


@dataclass(frozen=True)
class Column:
    """A column as the user writes it."""

    name: str
    kind: Kind
    synonyms: str = ""  # separated by spaces
    required: bool = False
    is_limit: bool = False  # blank means no limit, so the words "no limit" may stand for a blank
    may_lack: bool = False  # a published table has NA, or the like, for a blank
    is_further: bool = False  # of a rule that few use, so that a heading like its name is often something else
    stands_for: str = ""  # the column that it is taken for, in a table without that one
    scale: float = field(default=1, compare=False)  # under a heading in another unit, that unit in the column's own
    is_negated: bool = field(default=False, compare=False)  # under a heading that says the opposite
    is_loose: bool = field(default=False, compare=False)  # under a heading that is none of the names here

    def __hash__(self) -> int:
        return hash(self.name)  # every cell is kept under its column

    @property
    def measured(self) -> str:
        """The name by which its unit and its plausible values are known; none if it is given in another unit."""
        return self.name if self.scale == 1 else ""

    @property
    def staged_name(self) -> str:
        """Times and durations are staged as seconds."""
        return f"{self.name}_s" if self.kind in ("time", "moment", "start", "end", "minutes") else self.name


def _further(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, is_further=True) for column in columns)


_FROM = "from orig from_station from_location origin_station start_station start_location departure_station"
_TO = "to dest to_station to_location destination_station end_station end_location arrival_station"
_TRIP = "trip train train_id train_no trip_no trip_number"
_STANDARD = "standard_demand standard_class_demand second_class_demand 2nd_class_demand standard_passengers"
_ROUTE = Column("route", "text", "line route_id route_name")
_DISTANCE = Column("distance_km", "number", "distance dist dist_km km kilometres kilometers length_km")
_TRIP_NEEDS = (
    Column("demand", "seats", f"passengers pax seat_demand seats_needed seats_required {_STANDARD}"),
    Column("first_class_demand", "seats", "first_class 1st_class_demand demand_first_class first_class_passengers"),
    Column("allowed_types", "list", "types allowed allowed_unit_types unit_types permitted_types"),
    Column("max_cars", "whole", "maximum_cars max_coaches max_carriages"),
    Column("max_units", "whole", "maximum_units"),
)
_WAY = _further(Column("origin_side", "side"), Column("destination_side", "side"), Column("reverses", "flag"))
_DAYS, _MEAN_DELAY = _further(Column("days", "days"), Column("mean_delay", "minutes"))
_SHIFTS = _further(
    Column("max_earlier", "whole", "max_earlier_min max_earlier_minutes"),
    Column("max_later", "whole", "max_later_min max_later_minutes"),
)
_SPAN = (
    Column("starts", "start", "start start_time starts_at begins", required=True),
    Column("ends", "end", "end end_time ends_at until", required=True),
)
_UNIT = "unit unit_no unit_number"
_STOP = "location_id location_code station station_id station_code stop stop_id stop_code tiploc crs"
_LOAD = "load passengers on_board departing_load departure_load leaving_load load_on_leaving"
_STOP_NAME = Column("location_name", "text", "stop_name station_name", is_further=True, stands_for="location")


def _averages(names: str) -> str:
    """The names, alone and as the heading of a mean or a sum."""
    return " ".join(
        f"{before}{name}" for name in names.split() for before in ("", "average_", "avg_", "mean_", "total_")
    )


# What runs and exports write beside a plan's own columns. Any other column of a plan is named in a warning.
WRITTEN_WITH_A_PLAN = (
    *("run_id", "train_number", "date", "arrival_s", "departure", "arrival", "distance_km", "shunt_s"),
    *("origin_name", "destination_name", "formation", "coupled_with", "shunt", "late_minutes"),
)

TABLES: dict[str, tuple[Column, ...]] = {
    "trips": (
        Column("trip_id", "id", f"id {_TRIP}", required=True),
        Column("origin", "id", _FROM, required=True),
        Column("destination", "id", _TO, required=True),
        Column("departure", "time", "dep dept depart departs dep_time departure_time start_time", required=True),
        Column("arrival", "time", "arr arrive arrives arr_time arrival_time end_time", required=True),
        _ROUTE,
        _DISTANCE,
        *_TRIP_NEEDS,
        Column("next_trips", "list", "next next_trip next_train next_trains forms"),
        *_further(Column("train_number", "text", stands_for="trip_id")),
        _DAYS,
        *_further(Column("dates", "dates")),
        *_WAY,
        _MEAN_DELAY,
        *_SHIFTS,
    ),
    "unit_types": (
        Column("unit_type", "id", "type class unit_class type_id", required=True),
        Column("cars", "whole", "coaches carriages vehicles number_of_cars", required=True),
        Column("seats", "whole", "capacity standard_seats standard_class_seats second_class_seats", required=True),
        Column("family", "id", "coupling_family"),
        Column("first_class_seats", "whole", "first_class 1st_class_seats first_seats"),
        Column("available", "whole", "availability fleet fleet_size units_available quantity", is_limit=True),
        Column("daily_cost", "number", "cost_per_day day_cost"),
        Column("cost_per_km", "number", "km_cost cost_km"),
    ),
    "locations": (
        Column("location", "id", "id code location_id location_code station station_id station_code", required=True),
        Column("name", "text", "location_name station_name"),
        Column("min_turnaround", "minutes", "turnaround turnround min_turnround minimum_turnaround turnaround_time"),
        Column("coupling_time", "minutes", "attach_time"),
        Column("decoupling_time", "minutes", "uncoupling_time detach_time"),
        Column("max_wait", "minutes", "maximum_wait"),
        Column("coupling_allowed", "flag", "coupling can_couple"),
        Column("decoupling_allowed", "flag", "decoupling uncoupling uncoupling_allowed can_decouple"),
        Column("stabling_allowed", "flag", "stabling can_stable"),
        Column("stabling_cars", "whole", "stabling_capacity", is_limit=True),
        *_further(
            Column("capacity_cars", "whole", is_limit=True),
            Column("day_stabling", "flag"),
            Column("shunt_time", "minutes"),
            Column("turnback", "flag", "turn_back can_turn_back turnback_allowed"),
            Column("lat", "degrees", "latitude stop_lat"),
            Column("lon", "degrees", "longitude lng long stop_lon"),
        ),
    ),
    "empty_runs": (
        Column("origin", "id", _FROM, required=True),
        Column("destination", "id", _TO, required=True),
        Column("minutes", "minutes", "min mins duration time running_time run_time", required=True),
        _DISTANCE,
        *_WAY,
    ),
    "trip_rules": (
        Column("trip_id", "text", _TRIP),
        _ROUTE,
        Column("origin", "text", _FROM),
        Column("destination", "text", _TO),
        Column("departs_from", "time", "dep_from departure_from"),
        Column("departs_until", "time", "dep_until departure_until departs_to until"),
        *_TRIP_NEEDS,
        *_further(Column("train_number", "text")),
        _DAYS,
        *_WAY,
        _MEAN_DELAY,
        *_SHIFTS,
    ),
    "legal_formations": (Column("formation", "formation", "formations unit_types consist", required=True),),
    "fleet": (
        Column("unit_id", "id", f"id {_UNIT}", required=True),
        Column("unit_type", "id", "type class unit_class", required=True),
        Column("location", "id", "location_id location_code station depot", required=True),
        Column("ready", "moment", "ready_at ready_from ready_time available_from"),
        Column("in_service", "flag"),
    ),
    "services": (
        Column("service", "id", "service_id", required=True),
        Column("locations", "list", "location depots depot", required=True),
        Column("unit_types", "list", "unit_type types"),
        Column("every_km", "number", "interval_km", is_limit=True),
        Column("every_days", "whole", "interval_days", is_limit=True),
        Column("minutes", "minutes", "min mins duration"),
        Column("units_per_night", "whole", "per_night", is_limit=True),
    ),
    "last_services": (
        Column("unit_id", "id", _UNIT, required=True),
        Column("service", "id", "service_id", required=True),
        Column("km_since", "number"),
        Column("days_since", "whole"),
    ),
    "fixed_links": (
        Column("from_trip", "id", "from from_trip_id from_train from_train_number", required=True),
        Column("to_trip", "id", "to to_trip_id to_train to_train_number", required=True),
        Column("link", "link", "link_type", required=True),
        _DAYS,
    ),
    "bookings": (
        Column("booking_id", "id", "id booking", required=True),
        Column("location", "id", "location_id location_code station depot workshop", required=True),
        *_SPAN,
        Column("unit_id", "id", _UNIT),
        Column("unit_type", "id", "class unit_class"),
        Column("service", "id", "service_id"),
        Column("required", "flag", "mandatory"),
        Column("km_left", "number", "km_in_hand km_remaining"),
        Column("days_left", "whole", "days_in_hand days_remaining"),
    ),
    "calls": (
        Column("trip_id", "id", f"{_TRIP} train_number", required=True),
        Column("location", "id", _STOP, required=True),
        Column("arrival", "time", "arr arrive arrives arr_time arrival_time"),
        Column("departure", "time", "dep dept depart departs dep_time departure_time time"),
        Column("passing", "time", "pass passes pass_time passing_time", is_further=True),
        Column("sequence", "whole", "seq stop_sequence order", is_further=True),
        _STOP_NAME,
    ),
    "amendments": (
        Column("action", "action", "amendment change", required=True),
        Column("trip", "id", f"trip_id {_TRIP} train_number headcode", required=True),
        Column("dates", "dates", "date on"),
        Column("location", "id", f"at {_STOP} stop_name station_name"),
        Column("minutes", "minutes", "min mins by shift shift_minutes"),
        _DAYS,
    ),
    "closures": (
        Column("from_location", "id", f"origin from_stop from_stop_id between {_FROM}", required=True),
        Column("to_location", "id", f"destination to_stop to_stop_id and {_TO}", required=True),
        *_SPAN,
    ),
    "counts": (
        Column("trip", "id", "trip_id train_id gtfs_trip_id", required=True),
        Column("location", "id", _STOP, required=True),
        Column("days", "days", "day day_type day_type_name day_of_week service_day schedule_type", may_lack=True),
        Column(
            "load",
            "seats",
            _averages(_LOAD),
            may_lack=True,
        ),
        Column("boardings", "seats", _averages("boardings boarding boarders ons on"), may_lack=True),
        Column("alightings", "seats", _averages("alightings alighting alighters offs off"), may_lack=True),
        *_further(
            Column("load_count", "seats", _averages("arriving_load arrival_load load_on_arrival"), may_lack=True),
            Column("load_type", "whole", may_lack=True),
            Column("sequence", "whole", "seq stop_sequence stop_seq stop_order order", may_lack=True),
            Column("date", "label", "service_date count_date survey_date"),
            Column("season", "label", "survey"),
            Column("train_number", "text", "train train_no trip_no trip_number trip_short_name", stands_for="trip"),
        ),
        _STOP_NAME,
    ),
    "operator_plan": (
        Column("unit_id", "id", f"{_UNIT} diagram", required=True),
        Column("unit_type", "id", "type class", required=True),
        Column("sequence", "whole", "seq step order", required=True),
        Column("activity", "activity", required=True),
        Column("trip_id", "id", _TRIP, required=True),
        Column("origin", "id", _FROM, required=True),
        Column("destination", "id", _TO, required=True),
        *_further(
            Column("day", "whole"),
            Column("position", "whole"),
            Column("departure_s", "whole"),
            Column("service", "id"),
            Column("next_unit_id", "id"),
            Column("booking_id", "id"),
            Column("shift_minutes", "whole"),
            Column("diagram_id", "id", stands_for="unit_id"),
            Column("train_number", "text", stands_for="trip_id"),
            Column("origin_name", "text", stands_for="origin"),
            Column("destination_name", "text", stands_for="destination"),
        ),
    ),
}
# With the one that is given to a re-plan, and is no part of a scenario.
ALL_TABLES = TABLES | {
    "incidents": (
        Column("incident", "id", "incident_type type kind event", required=True),
        Column("unit_id", "id", _UNIT),
        Column("trip_id", "id", f"{_TRIP} train_number"),
        Column("minutes", "minutes", "min mins delay late minutes_late"),
    )
}
# Files of these names are often something else: a list of types, or of a timetable's services.
FURTHER_TABLES = ("fleet", "services", "last_services", "bookings", "calls", "amendments", "closures", "counts")


def table_named(name: str) -> str | None:
    """The table that a file or sheet of this name holds."""
    if plain(name) == "boardalight":  # GTFS-ride's
        return "counts"
    return next((table for table in TABLES if plain(name) in (plain(table), plain(table).removesuffix("s"))), None)
