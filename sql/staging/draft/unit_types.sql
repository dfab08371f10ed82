-- One row is a row of the unit_types table, with its defaults and the what-if fleet.
create or replace table draft_unit_types as
select * replace (
    coalesce(family, unit_type) as family,
    coalesce(first_class_seats, 0) as first_class_seats,
    coalesce(($what_if_available::json::map(varchar, integer))[unit_type], available) as available,
    coalesce(daily_cost, 0) as daily_cost,
    coalesce(cost_per_km, cars) as cost_per_km
)
from given_unit_types;
