-- A track is no shorter than the straight lines between its stops, give or take their coordinates, nor many times longer.
create macro is_plausible(km, straight_km) as km between 0.9 * straight_km and 3 * straight_km;

-- One row is a trip and its length, from the first source that gives a plausible one.
create table trip_lengths as
with trips as (
    select * from trip_ends join running_trips using (trip_id)
),

units (unit, km_per_unit) as (
    values ('feet', 0.0003048), ('metres', 0.001), ('kilometres', 1.0), ('miles', 1.609344)
),

-- GTFS leaves the unit of shape_dist_traveled open. Take the smallest that makes the operator's typical trip plausible.
operator_units as (
    select operator, arg_min(unit, km_per_unit) as unit, min(km_per_unit)::double as km_per_unit
    from (
        select operator, median(travelled / straight_km) as per_km
        from trips
        where travelled > 0 and straight_km > 0
        group by operator
    )
    join units on is_plausible(per_km * km_per_unit, 1)
    group by operator
),

points as (
    select shape_id, number(shape_pt_sequence) as position, number(shape_pt_lat) as lat, number(shape_pt_lon) as lon
    from gtfs_shapes
    where position is not null and abs(lat) <= 90 and abs(lon) <= 180
),

steps as (
    select *, coalesce(km_between(lag(lat) over shape, lag(lon) over shape, lat, lon), 0) as step_km
    from points
    window shape as (partition by shape_id order by position)
),

shapes as (
    select shape_id, lat, lon, sum(step_km) over (partition by shape_id order by position) as along_km from steps
),

-- A trip may cover only part of its shape: measure between the points nearest to its ends.
spans as (
    select
        shape_id,
        first_point,
        last_point,
        abs(
            arg_min(along_km, (km_between(lat, lon, last_point.lat, last_point.lon), -along_km))
            - arg_min(along_km, (km_between(lat, lon, first_point.lat, first_point.lon), along_km))
        ) as span_km,
        max(along_km) as whole_km
    from (select distinct shape_id, first_point, last_point from trips)
    join shapes using (shape_id)
    group by shape_id, first_point, last_point
)

select
    trip_id,
    unnest(case
        when is_plausible(travelled * km_per_unit, straight_km)
            then {'km': travelled * km_per_unit, 'source': 'shape_dist_traveled in ' || unit}
        when is_plausible(span_km, straight_km) then {'km': span_km, 'source': 'shapes'}
        when straight_km is null and whole_km > 0 then {'km': whole_km, 'source': 'shapes'}
        when straight_km > 0 then {'km': straight_km, 'source': 'straight lines between stops'}
    end)
from trips
left join operator_units using (operator)
left join spans using (shape_id, first_point, last_point);

insert into findings
with of_the_day as (
    from trip_lengths where trip_id in (select trip_id from trip_days where day = 0)
)

select 'distance', format('{} ({:,} of {:,} trips)', source, count(*), (select count(*) from of_the_day))
from of_the_day
where source is not null
group by source;
