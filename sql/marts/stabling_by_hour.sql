create or replace view stabling_by_hour as
-- Each step is read once: DuckDB would store one that is read twice, for every run, whatever run_id is asked for.
with steps as (
    select
        run_id, origin, destination, departure_s, arrival_s, cars,
        sequence = min(sequence) over (partition by run_id, unit_id) as opens_day,
        least(floor(min(departure_s) over (partition by run_id) / 3600), 0)::integer * 3600 as opening_s
    from unitplan_rows('diagrams')
    inner join unitplan_rows('inputs/unit_types') using (run_id, unit_type)
),

days as (
    select
        run_id,
        least(floor(min(departure_s) / 3600), 0)::integer as first_hour,
        greatest(ceil(max(arrival_s) / 3600), 23)::integer as last_hour
    from unitplan_rows('diagrams')
    group by run_id
),

-- Every hour gets a change of nothing, so that a quiet hour has a row too.
hours as (
    select run_id, location, unnest(generate_series(first_hour, last_hour)) * 3600 as at_s
    from unitplan_rows('inputs/locations')
    inner join days using (run_id)
),

moves as (
    select
        run_id, cars,
        unnest([origin, origin, destination]) as location,
        unnest([opening_s, departure_s, arrival_s]) as at_s,
        unnest([opens_day::integer, -1, 1]) as units
    from steps
),

changes as (
    select run_id, location, at_s, 0 as units, 0 as cars from hours
    union all
    select run_id, location, at_s, units, units * cars from moves
),

standing as (
    select
        run_id, location, at_s,
        floor(at_s / 3600)::integer as hour,
        sum(sum(units)) over (partition by run_id, location order by at_s)::integer as units_there,
        sum(sum(cars)) over (partition by run_id, location order by at_s)::integer as cars_there
    from changes
    group by run_id, location, at_s
)

select
    run_id, scenario, date, location, name, hour,
    date::timestamp + to_hours(hour) as hour_start,
    arg_min(units_there, at_s) as units,
    arg_min(cars_there, at_s) as cars,
    max(cars_there) as most_cars,
    stabling_cars
from standing
inner join unitplan_rows('inputs/locations') using (run_id, location)
inner join runs using (run_id)
group by run_id, scenario, date, location, name, hour, stabling_cars;

comment on view stabling_by_hour is 'One row is a location in one hour, with the units and cars standing there on the hour.';
comment on column stabling_by_hour.hour is 'Hours from the operating day''s midnight; may be negative or pass 23.';
comment on column stabling_by_hour.most_cars is 'The most cars standing at any moment of the hour.';
