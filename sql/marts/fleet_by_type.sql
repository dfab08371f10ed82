create or replace view fleet_by_type as
with used as (
    select
        run_id, day, unit_type,
        count(distinct unit_id) filter (activity = 'trip') as units,
        sum(distance_km) filter (activity = 'trip') as service_km,
        sum(distance_km) filter (activity = 'empty') as empty_km
    from unitplan_diagrams()
    where activity != 'service'
    group by all
),

actual as (select run_id, unit_type, count(*) filter (in_service) as in_service from unitplan_fleet() group by all),

types as (
    select
        run_id, unit_type, family, cars, seats,
        case
            when count(in_service) over (partition by run_id) = 0 then available
            else least(available, coalesce(in_service, 0))::integer
        end as available
    from unitplan_rows('inputs/unit_types')
    left join actual using (run_id, unit_type)
)

select
    run_id, scenario, date, unit_type, family, cars, seats,
    coalesce(used.units, 0) as units,
    available,
    available - coalesce(used.units, 0) as spare,
    coalesce(service_km, 0) as service_km,
    coalesce(empty_km, 0) as empty_km,
    day
from types
inner join unitplan_days() using (run_id)
left join used using (run_id, day, unit_type)
-- A run that has just lost its diagrams does not have a fleet of nothing.
qualify units_at_work = 0 or count(used.units) over (partition by run_id, day) > 0;

comment on view fleet_by_type is 'One row is a type of unit on a day of a run, used or not.';
comment on column fleet_by_type.available is 'Null where there is no limit. Of an actual fleet, those in service.';
