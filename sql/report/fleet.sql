-- One row is a type of unit, with what the plan asks of it.
with used as (
    select
        unit_type,
        count(distinct unit_id) as units,
        coalesce(sum(distance_km) filter (activity = 'trip'), 0) as trip_km,
        coalesce(sum(distance_km) filter (activity = 'empty'), 0) as empty_km
    from diagrams
    group by unit_type
)

select
    unit_type, family, cars, seats, available,
    coalesce(units, 0) as units,
    coalesce(trip_km, 0) as trip_km,
    coalesce(empty_km, 0) as empty_km
from unit_types
left join used using (unit_type)
order by unit_type;
