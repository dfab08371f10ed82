-- sql/plan/stands.sql for a run of format 1, which has one day, no yards and no shunts. least_s is not known.
with steps as (
    select
        run_id, unit_id, unit_type, cars, trip_id, origin, destination, departure_s, arrival_s,
        row_number() over diagram as step,
        lead(departure_s) over diagram as next_s,
        lead(trip_id) over diagram as next_trip,
        lead(destination) over diagram as next_place
    from {diagrams}
    inner join {unit_types} using (run_id, unit_type)
    window diagram as (partition by run_id, unit_id order by sequence)
),

-- A unit stands after each step, and before its first.
units as (
    select
        run_id, unit_id, unit_type, cars, step,
        unnest([false, true]) as opens,
        unnest([destination, origin]) as location,
        unnest([arrival_s, null]) as from_s,
        unnest([next_s, departure_s]) as until_s,
        unnest([trip_id, null]) as after_trip,
        unnest([origin, null]) as came_from,
        unnest([next_trip, trip_id]) as before_trip,
        unnest([next_place, destination]) as goes_to
    from steps
),

through as (
    select run_id, from_trip as after_trip, to_trip as before_trip, through from {connections} where not empty_run
)

select
    run_id, 1 as day, location,
    case when from_s is null or until_s is null then 'night' when through then 'through' else 'turn' end as kind,
    string_agg(unit_id, '|' order by length(unit_id), unit_id) as unit_ids, count(*)::integer as units,
    string_agg(unit_type, '+' order by unit_type) as formation, sum(cars)::integer as cars, from_s, until_s,
    null::integer as least_s, 0 as shunt_s, after_trip, came_from, before_trip, goes_to, null::varchar as next_unit_id
from units
left join through using (run_id, after_trip, before_trip)
where step = 1 or not opens
group by
    run_id, location, from_s, until_s, after_trip, came_from, before_trip, goes_to, through,
    case when from_s is null or until_s is null then unit_id end;
