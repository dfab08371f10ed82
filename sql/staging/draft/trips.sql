-- One row is a trip that is not cancelled, with its defaults, trip_rules and the what-if demand.
-- The own_ columns keep what the trip's own row says, so that a fault is laid at the right file.
create or replace table draft_trips as
with ruled as (  -- arg_max passes over nulls, so each value comes from the last rule that sets it
    select
        trip_row,
        arg_max(demand, rule_row) as demand,
        arg_max(first_class_demand, rule_row) as first_class_demand,
        arg_max(allowed_types, rule_row) as allowed_types,
        arg_max(max_cars, rule_row) as max_cars,
        arg_max(max_units, rule_row) as max_units,
        string_agg(rule_row, ', ' order by rule_row) as rule_rows
    from rule_matches inner join draft_trip_rules on "row" = rule_row
    group by trip_row
),

cancelled as (
    select coalesce(list(trip_id), []) as ids
    from given_trips
    where list_has_any($what_if_cancel::varchar[], [trip_id, train_id])
),

fleet as (
    select coalesce(list(distinct unit_type), []) as every_type from given_unit_types where unit_type is not null
)

select
    trip.* replace (
        coalesce(trip.train_id, trip.trip_id) as train_id,
        past_midnight(trip.departure_s, trip.arrival_s) as arrival_s,
        coalesce(trip.distance_km, 0) as distance_km,
        -- Rounded, or 100 seats scaled by 1.1 would need a hair more than 110.
        coalesce(
            round(coalesce(ruled.demand, trip.demand) * $what_if_demand_scale::double, 6), ruled.demand, trip.demand, 0
        ) as demand,
        coalesce(
            round(coalesce(ruled.first_class_demand, trip.first_class_demand) * $what_if_demand_scale::double, 6),
            ruled.first_class_demand, trip.first_class_demand, 0
        ) as first_class_demand,
        list_sort(coalesce(ruled.allowed_types, trip.allowed_types, every_type)) as allowed_types,
        coalesce(ruled.max_cars, trip.max_cars, $max_cars::integer) as max_cars,
        coalesce(ruled.max_units, trip.max_units, $max_units::integer) as max_units,
        list_sort([id for id in coalesce(trip.next_trips, []) if not list_contains(cancelled.ids, id)]) as next_trips
    ),
    trip.arrival_s as own_arrival_s,
    trip.demand as own_demand,
    trip.first_class_demand as own_first_class_demand,
    trip.allowed_types as own_allowed_types,
    trip.max_cars as own_max_cars,
    trip.max_units as own_max_units,
    ruled.rule_rows,
    $what_if_demand_scale::double as demand_scale
from given_trips as trip
left join ruled on trip_row = trip."row"
cross join cancelled
cross join fleet
where list_contains(cancelled.ids, trip.trip_id) is not true;
