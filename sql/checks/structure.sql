-- A plan (the table given_plan) taken apart into what the rules speak of.

-- One row is a step. A trip's stations may be left blank, and then come from the timetable.
create or replace temp table plan_steps as
with typed as (
    select
        line,
        unit_id::varchar as unit_id,
        unit_type::varchar as unit_type,
        sequence::integer as sequence,
        activity::varchar as activity,
        if(activity::varchar = 'empty', null, trip_id::varchar) as trip_id,
        origin::varchar as origin,
        destination::varchar as destination
    from given_plan
)

select
    typed.* replace (
        coalesce(typed.origin, trips.origin) as origin,
        coalesce(typed.destination, trips.destination) as destination
    ),
    min(line) over (partition by unit_id) as unit_rank,
    row_number() over (partition by unit_id order by sequence, line) as step,
    coalesce(trips.distance_km, empty_runs.distance_km) as distance_km
from typed
left join trips using (trip_id)
left join empty_runs
    on typed.trip_id is null and typed.origin = empty_runs.origin and typed.destination = empty_runs.destination;

-- One row is a unit.
create or replace temp table plan_units as
select
    unit_id,
    min(unit_rank) as unit_rank,
    first(unit_type order by step) as unit_type,
    first(origin order by step) as starts_at,
    last(destination order by step) as ends_at,
    coalesce(sum(distance_km order by step), 0) as distance_km
from plan_steps
group by unit_id;

-- One row is a unit on a trip. It comes from a trip or from the night, and goes on to a trip or to the night.
create or replace temp table plan_workings as
select
    unit_id,
    plan_units.unit_rank,
    plan_units.unit_type,
    step,
    trip_id,
    lag(trip_id) over day as previous_trip,
    lead(trip_id) over day as next_trip,
    if(previous_trip is null, starts_at, null) as night_before_at,
    if(next_trip is null, ends_at, null) as night_after_at
from plan_steps
inner join plan_units using (unit_id)
inner join trips using (trip_id)
window day as (partition by unit_id order by step);

-- One row is a trip that has units. Its blocks are its units' distinct previous, or next, steps.
create or replace temp table plan_trains as
select
    trip_id,
    string_agg(unit_type, '+' order by unit_type) as formation,
    list(unit_id order by unit_rank) as unit_ids,
    list_sort(list(distinct unit_type)) as types,
    list_sort(list(distinct family)) as families,
    count(*)::integer as units,
    sum(cars)::integer as cars,
    sum(seats)::integer as seats,
    sum(first_class_seats)::integer as first_class_seats,
    (count(distinct (previous_trip, night_before_at)) - 1)::integer as couplings,
    (count(distinct (next_trip, night_after_at)) - 1)::integer as decouplings
from plan_workings
left join unit_types using (unit_type)
group by trip_id;

-- One row is a block that goes from one trip to another, with the time that rules 2 to 4 ask of it.
create or replace temp table plan_connections as
with blocks as (
    select
        trip_id as from_trip,
        next_trip as to_trip,
        count(*)::integer as units,
        string_agg(unit_type, '+' order by unit_type) as formation,
        list(unit_id order by unit_rank) as unit_ids
    from plan_workings
    where next_trip is not null
    group by all
)

select
    blocks.*,
    inward.destination as from_location,
    outward.origin as to_location,
    inward.arrival_s,
    outward.departure_s,
    outward.departure_s - inward.arrival_s as gap_s,
    inward.destination <> outward.origin as empty_run,
    list_contains(inward.next_trips, to_trip) as through,
    case
        when through then 0
        when empty_run then here.min_turnaround_s + there.min_turnaround_s
        else here.min_turnaround_s
    end as turnaround_s,
    coalesce(empty_runs.duration_s, 0) as running_s,
    arriving.decouplings * here.decoupling_time_s as decoupling_s,
    leaving.couplings * there.coupling_time_s as coupling_s,
    turnaround_s + running_s + decoupling_s + coupling_s as least_s,
    case
        when through then null
        when empty_run then here.max_wait_s::bigint + running_s + there.max_wait_s
        else here.max_wait_s
    end as most_s
from blocks
inner join trips as inward on from_trip = inward.trip_id
inner join trips as outward on to_trip = outward.trip_id
inner join plan_trains as arriving on from_trip = arriving.trip_id
inner join plan_trains as leaving on to_trip = leaving.trip_id
inner join locations as here on inward.destination = here.location
inner join locations as there on outward.origin = there.location
left join empty_runs on inward.destination = empty_runs.origin and outward.origin = empty_runs.destination;

-- One row is a block that leaves its place for the night (day_end 'start') or comes to it (day_end 'end').
create or replace temp table plan_night_blocks as
select
    'start' as day_end, night_before_at as location, trip_id, list(unit_type order by unit_type) as types,
    night_before_at <> origin as empty_run
from plan_workings
inner join trips using (trip_id)
where previous_trip is null
group by all
union all
select 'end', night_after_at, trip_id, list(unit_type order by unit_type), night_after_at <> destination
from plan_workings
inner join trips using (trip_id)
where next_trip is null
group by all;
