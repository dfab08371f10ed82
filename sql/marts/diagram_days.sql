-- The report, the PDF and the terminal read this view too, over one run: see sql/report/run_days.sql.
create or replace view diagram_days as
with worked as (
    select
        run_id, day, unit_id, unit_type, min(diagram_id) as diagram_id,
        -- A plan that names no diagrams has these ids in their place, which say nothing of the work.
        nullif(nullif(min(diagram_id), unit_id), unit_id || '/' || day) as given_id,
        list((trip_id, booking_id, origin, destination, departure_s, arrival_s, position) order by sequence) as work,
        arg_min(origin, sequence) as starts_at, arg_max(destination, sequence) as ends_at,
        min(departure_s) as departure_s, max(arrival_s) as arrival_s,
        count(trip_id) as trips, sum(distance_km) as distance_km
    from diagrams
    where activity != 'service'
    group by run_id, day, unit_id, unit_type
),

twins as (  -- coupled units may do the very same all day
    select *, row_number() over (partition by run_id, day, unit_type, given_id, work order by unit_id) as twin
    from worked
)

select
    run_id, scenario, arg_min(diagram_id, day) as diagram_id, unit_type,
    list(day order by day) as days, list(date order by day) as dates, list(unit_id order by day) as unit_ids,
    starts_at, ends_at, departure_s, arrival_s, trips, min(distance_km) as distance_km
from twins
inner join unitplan_days() using (run_id, day)
group by run_id, scenario, unit_type, given_id, work, twin, starts_at, ends_at, departure_s, arrival_s, trips;

comment on view diagram_days is 'One row is a diagram, with the days on which it runs.';
comment on column diagram_days.diagram_id is 'A planner''s id that has other work on other days has a row for each.';
comment on column diagram_days.unit_ids is 'The unit that works it on each of those days.';
