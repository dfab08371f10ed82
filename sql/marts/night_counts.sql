create or replace view night_counts as
with counts as (
    select
        run_id, night as day, location, count(*) as units, sum(cars)::bigint as cars,
        count(*) filter (not worked) as idle_units,
        string_agg(unit_id, '|' order by unit_type, length(unit_id), unit_id) as unit_ids
    from unitplan_nights()
    group by all
)

select
    run_id, scenario, date, day, location, name, coalesce(units, 0) as units, coalesce(cars, 0) as cars,
    coalesce(idle_units, 0) as idle_units, unit_ids, stabling_cars, capacity_cars
from unitplan_locations()
inner join unitplan_days() using (run_id)
left join counts using (run_id, day, location);

comment on view night_counts is 'One row is a location in the night after a day, with the units that stand there.';
comment on column night_counts.idle_units is 'Those of them that did not move that day.';
