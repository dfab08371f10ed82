-- A plan taken apart into what the rules speak of. A booking counts as a trip, but for the score.

-- One row is a unit that moves, or holds a booking. It works on the days that it has a trip.
create or replace temp table plan_units as
select
    unit_id,
    min(unit_rank) as unit_rank,
    first(unit_type order by step) as unit_type,
    first(origin order by step) as starts_at,
    last(destination order by step) as ends_at,
    coalesce(sum(distance_km order by step), 0) as distance_km,
    count(distinct day) filter (activity not in ('empty', 'service', 'booking')) as days_worked,
    arg_min(next_unit_id, step) as next_unit_id
from plan_steps
group by unit_id
having bool_or(is_move);

-- One row is a unit's empty runs in a row.
create or replace temp view plan_runs as
select unit_id, day, leg, list({origin: origin, destination: destination, given_s: given_s} order by step) as runs
from plan_steps
where activity = 'empty'
group by all;

-- One row is a unit on a trip. It comes from a trip or from the night, and goes on to a trip or to the night.
create or replace temp table plan_workings as
with ends as (
    select unit_id, day, first(origin order by step) as starts_at, last(destination order by step) as ends_at
    from plan_steps
    group by all
)

select
    steps.unit_id,
    plan_units.unit_rank,
    plan_units.unit_type,
    steps.day,
    step,
    steps.leg,
    work_id as trip_id,
    position,
    lag(work_id) over diagram as previous_trip,
    lead(work_id) over diagram as next_trip,
    lead(position) over diagram as next_position,
    if(previous_trip is null, ends.starts_at, null) as night_before_at,
    if(next_trip is null, ends.ends_at, null) as night_after_at,
    coalesce(inward.runs, []) as runs_before,
    coalesce(outward.runs, []) as runs_after
from (select * replace (if(booking_id is null, position, 1) as position) from plan_steps where work_id is not null) as steps
inner join plan_units using (unit_id)
inner join ends using (unit_id, day)
left join plan_runs as inward on steps.unit_id = inward.unit_id and steps.day = inward.day and steps.leg - 1 = inward.leg
left join plan_runs as outward on steps.unit_id = outward.unit_id and steps.day = outward.day and steps.leg = outward.leg
window diagram as (partition by steps.unit_id, steps.day order by step);

-- One row is a unit's way from a trip or the night to a trip or the night. Those that go the same way at the same
-- times are one block. Only in a re-plan may one go from night to night, on an empty run that had left.
create or replace temp table plan_legs as
with legs as (
    select
        unit_id, unit_rank, unit_type, day, leg, trip_id as from_trip, next_trip as to_trip, night_after_at as night_at,
        runs_after as runs, position as from_position, next_position as to_position
    from plan_workings
    union all
    select unit_id, unit_rank, unit_type, day, 0, null, trip_id, night_before_at, runs_before, null, position
    from plan_workings
    where previous_trip is null
    union all
    select unit_id, unit_rank, unit_type, day, 0, null, null, null, runs, null, null
    from plan_runs
    inner join plan_units using (unit_id)
    anti join plan_workings using (unit_id, day)
    where getvariable('is_replan')
)

select *, dense_rank() over (order by day, from_trip, to_trip, night_at, runs) as block
from legs;

-- One row is a trip that has units, on one day. Its blocks are its units' distinct ways to it, or from it.
create or replace temp table plan_trains as
select
    day,
    trip_id,
    string_agg(unit_type, '+' order by unit_type) as formation,
    list(unit_id order by unit_rank) as unit_ids,
    list_sort(list(distinct unit_type)) as types,
    list_sort(list(distinct family)) as families,
    count(*)::integer as units,
    sum(cars)::integer as cars,
    sum(seats)::integer as seats,
    sum(first_class_seats)::integer as first_class_seats,
    (count(distinct (previous_trip, night_before_at, runs_before)) - 1)::integer as couplings,
    (count(distinct (next_trip, night_after_at, runs_after)) - 1)::integer as decouplings
from plan_workings
left join unit_types using (unit_type)
group by day, trip_id;

-- One row is a trip on a day that it runs, with its units if it has any.
create or replace temp view plan_timetable as
select
    *,
    greatest(demand - coalesce(seats, 0), 0) as seats_short,
    greatest(first_class_demand - coalesce(first_class_seats, 0), 0) as first_class_seats_short,
    (seats_short + first_class_seats_short) * (arrival_s - departure_s) / 60 as crowding
from plan_trips
left join plan_trains using (day, trip_id)
where is_due;
