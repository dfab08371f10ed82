"""The tables of a scenario: their columns, what each holds, and the other names that people give them."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

Kind = Literal["id", "text", "list", "formation", "activity", "flag", "whole", "seats", "number", "minutes", "time"]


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

    @property
    def staged_name(self) -> str:
        """Times and durations are staged as seconds."""
        return f"{self.name}_s" if self.kind in ("time", "minutes") else self.name


_FROM = "from orig from_station from_location origin_station start_station start_location departure_station"
_TO = "to dest to_station to_location destination_station end_station end_location arrival_station"
_TRIP = "trip train train_id train_no train_number trip_no trip_number"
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

# What runs and exports write beside a plan's own columns. Any other column of a plan is named in a warning.
WRITTEN_WITH_A_PLAN = (
    *("run_id", "departure_s", "arrival_s", "departure", "arrival", "distance_km"),
    *("origin_name", "destination_name", "formation", "coupled_with"),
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
    ),
    "empty_runs": (
        Column("origin", "id", _FROM, required=True),
        Column("destination", "id", _TO, required=True),
        Column("minutes", "minutes", "min mins duration time running_time run_time", required=True),
        _DISTANCE,
    ),
    "trip_rules": (
        Column("trip_id", "text", _TRIP),
        _ROUTE,
        Column("origin", "text", _FROM),
        Column("destination", "text", _TO),
        Column("departs_from", "time", "dep_from departure_from"),
        Column("departs_until", "time", "dep_until departure_until departs_to until"),
        *_TRIP_NEEDS,
    ),
    "legal_formations": (Column("formation", "formation", "formations unit_types consist", required=True),),
    "operator_plan": (
        Column("unit_id", "id", "unit unit_no unit_number diagram diagram_id", required=True),
        Column("unit_type", "id", "type class", required=True),
        Column("sequence", "whole", "seq step order", required=True),
        Column("activity", "activity", required=True),
        Column("trip_id", "id", _TRIP, required=True),
        Column("origin", "id", _FROM, required=True),
        Column("destination", "id", _TO, required=True),
    ),
}


def table_named(name: str) -> str | None:
    """The table that a file or sheet of this name holds."""
    return next((table for table in TABLES if plain(name) in (plain(table), plain(table).removesuffix("s"))), None)
