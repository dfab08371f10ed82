create or replace view stabling_by_hour as
-- Times count from the first day's midnight. A cyclic period has its own hours and no others.
with spans as (
    select
        run_id,
        least(floor(min(midnight_s + departure_s) filter (not cyclic) / 3600), 0)::integer as first_hour,
        greatest(ceil(max(midnight_s + arrival_s) filter (not cyclic) / 3600), days * 24 - 1)::integer as last_hour,
        days
    from runs
    left join (select *, (day - 1) * 86400 as midnight_s from unitplan_diagrams() where activity in ('trip', 'empty'))
        using (run_id)
    group by run_id, days, units
    having count(day) > 0 or units = 0
),

-- Every hour gets a change of nothing, so that a quiet hour has a row too.
hours as (
    select run_id, location, unnest(generate_series(first_hour, last_hour)) * 3600 as at_s, days
    from unitplan_rows('inputs/locations')
    inner join spans using (run_id)
),

-- In a cyclic period, a stand also comes in the periods before and after.
laps as (
    select run_id, days, unnest(generate_series(-2 * cyclic::integer, cyclic::integer)) as lap from unitplan_metrics()
),

stood as (
    select run_id, location, units, cars, from_s, until_s, (day - 1 + days * lap) * 86400 as midnight_s
    from unitplan_stands()
    inner join laps using (run_id)
    where lap = 0 or coalesce(from_s, until_s) is not null
),

moves as (
    select
        run_id, location, units, cars,
        unnest([coalesce(midnight_s + from_s, -1000000000), midnight_s + until_s]) as at_s,
        unnest([1, -1]) as sign
    from stood
),

changes as (
    select run_id, location, at_s, 0 as units, 0 as cars, days from hours
    union all
    select run_id, location, at_s, sign * units, sign * cars, null from moves where at_s is not null
),

standing as (
    select
        run_id, location, at_s, max(days) as days,
        floor(at_s / 3600)::integer as period_hour,
        sum(sum(units)) over (partition by run_id, location order by at_s)::integer as units_there,
        sum(sum(cars)) over (partition by run_id, location order by at_s)::integer as cars_there
    from changes
    group by run_id, location, at_s
),

hourly as (
    select
        run_id, location, period_hour,
        least(greatest(period_hour // 24 + 1, 1), max(days))::integer as day,
        arg_min(units_there, at_s) as units,
        arg_min(cars_there, at_s) as cars,
        max(cars_there) as most_cars
    from standing
    group by run_id, location, period_hour
    having count(days) > 0
)

select
    run_id, scenario, date, location, name,
    period_hour - (day - 1) * 24 as hour,
    date::timestamp + to_hours(hour) as hour_start,
    units, cars, most_cars, stabling_cars, day, capacity_cars
from hourly
inner join unitplan_locations() using (run_id, location)
inner join unitplan_days() using (run_id, day);

comment on view stabling_by_hour is 'One row is a location in one hour, with the units and cars standing there on the hour.';
comment on column stabling_by_hour.hour is 'Hours from the day''s midnight; negative only on a run''s first day, and past 23 only on its last.';
comment on column stabling_by_hour.most_cars is 'The most cars standing at any moment of the hour.';
