-- One row is a type of unit, with what the plan asks of it. Of an actual fleet, those in service are available.
with used as (
    select
        unit_type,
        count(distinct unit_id) filter (activity = 'trip') as units,
        coalesce(sum(distance_km) filter (activity = 'trip'), 0) as trip_km,
        coalesce(sum(distance_km) filter (activity = 'empty'), 0) as empty_km
    from run_steps
    group by unit_type
),

actual as (
    select unit_type, count(*) filter (in_service) as in_service from fleet group by unit_type
)

select
    unit_type, family, cars, seats,
    if(exists (from fleet), least(available, coalesce(in_service, 0)), available) as available,
    coalesce(units, 0) as units,
    coalesce(trip_km, 0) as trip_km,
    coalesce(empty_km, 0) as empty_km
from unit_types
left join used using (unit_type)
left join actual using (unit_type)
order by unit_type;
