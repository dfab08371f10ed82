-- The times of a plan's blocks, stands and steps, each from its own day's midnight.

-- One row is a block. An empty run without a time leaves as early as the turnaround and the decouplings allow, but not
-- so early that it breaks max_wait where it arrives. One that opens a diagram, or leaves a yard, arrives as late as the
-- turnaround and the couplings allow.
create or replace temp table plan_blocks as
with blocks as (
    select
        block, day, from_trip, to_trip, night_at, runs,
        count(*)::integer as units,
        sum(cars)::integer as cars,
        list(unit_type order by unit_type) as types,
        list(unit_id order by unit_rank) as unit_ids
    from plan_legs
    left join unit_types using (unit_type)
    group by all
),

ways as (
    select *, ((origin, destination) in (select origin, destination from rounded_runs))::integer as spare_s from empty_runs
),

placed as (
    select
        blocks.* exclude (runs),
        array_to_string(blocks.types, '+') as formation,
        len(runs)::integer as empty_runs,
        coalesce(inward.destination, night_at, runs[1].origin) as from_location,
        coalesce(outward.origin, night_at, runs[-1].destination) as to_location,
        inward.booking_id is not null as after_booking,
        outward.booking_id is not null as before_booking,
        if(len(runs) > 1, runs[1].destination, null) as yard,
        runs[1].given_s as first_given_s,
        runs[2].given_s as second_given_s,
        inward.arrival_s,
        outward.departure_s,
        inward.origin as came_from,
        outward.destination as goes_to,
        inward.destination_side as entry_side,
        outward.origin_side as exit_side,
        coalesce(list_contains(inward.next_trips, to_trip) and len(runs) < 2, false) as through,
        arriving.decouplings,
        leaving.couplings
    from blocks
    left join plan_trips as inward on blocks.day = inward.day and from_trip = inward.trip_id
    left join plan_trips as outward on blocks.day = outward.day and to_trip = outward.trip_id
    left join plan_trains as arriving on blocks.day = arriving.day and from_trip = arriving.trip_id
    left join plan_trains as leaving on blocks.day = leaving.day and to_trip = leaving.trip_id
),

needs as (
    select
        placed.*,
        from_location <> to_location or yard is not null as empty_run,
        first_way as first_run,
        second_way as second_run,
        coalesce(decouplings * here.decoupling_time_s, 0) as decoupling_s,
        coalesce(couplings * there.coupling_time_s, 0) as coupling_s,
        coalesce(first_way.duration_s, 0) + coalesce(second_way.duration_s, 0) as running_s,
        case
            when through then 0
            when empty_run then here.min_turnaround_s + coalesce(between_runs.min_turnaround_s, 0) + there.min_turnaround_s
            else here.min_turnaround_s
        end as turnaround_s,
        case
            when through or yard is not null or after_booking or before_booking then null
            when empty_run then here.max_wait_s::bigint + running_s + there.max_wait_s
            else here.max_wait_s
        end as most_s,
        arrival_s + here.min_turnaround_s + decoupling_s as free_s,
        departure_s - there.min_turnaround_s - coupling_s as needed_s,
        coalesce(second_given_s, needed_s - second_way.duration_s) as second_run_s,
        -- The earliest and the latest that the first run may arrive.
        if(yard is null, departure_s, second_run_s)::bigint + first_way.spare_s
        - coalesce(case when yard is not null then between_runs.max_wait_s when not before_booking then there.max_wait_s end, 2147483647)
        as welcome_s,
        if(yard is null, needed_s, second_run_s - between_runs.min_turnaround_s) as due_s
    from placed
    left join locations as here on from_location = here.location
    left join locations as there on to_location = there.location
    left join locations as between_runs on yard = between_runs.location
    left join ways as first_way on from_location = first_way.origin and coalesce(yard, to_location) = first_way.destination
    left join ways as second_way on yard = second_way.origin and to_location = second_way.destination
)

select
    * exclude (first_given_s, second_given_s, free_s, needed_s, welcome_s, due_s),
    case
        when first_given_s is not null then first_given_s
        when from_trip is null then due_s - first_run.duration_s
        else greatest(free_s, least(welcome_s, due_s) - first_run.duration_s)
    end as first_run_s,
    -- One window, from trip to trip, then says whether its stands can be kept.
    from_trip is not null and to_trip is not null and yard is null and first_given_s is null as has_window
from needs;

-- One row is a block that goes from one trip or booking to another, with the time that rules 2 to 4 ask of it.
create or replace temp view plan_links as
select
    plan_blocks.*,
    departure_s - arrival_s as gap_s,
    turnaround_s + running_s + decoupling_s + coupling_s as least_s,
    gap_s - least_s as slack_s,
    if(through or buffer_s = 0, 0, greatest(buffer_s - slack_s, 0) / 60 * rules.tight_cost) as buffer_cost
from plan_blocks, rules
where from_trip is not null and to_trip is not null;

-- Those of them that go from a trip to a trip.
create or replace temp view plan_connections as
from plan_links
where not (after_booking or before_booking);

-- One row is a block that leaves its place for the night (day_end 'start') or comes to it (day_end 'end').
create or replace temp view plan_night_blocks as
select
    if(from_trip is null, 'start', 'end') as day_end, day, night_at as location, coalesce(from_trip, to_trip) as trip_id,
    types, empty_run
from plan_blocks
where from_trip is null or to_trip is null;

-- One row is a block between two moves of a day. A trip is null where that move is an empty run. spare_s is 1 after a
-- run whose time is rounded up, since the stand is then part of a second longer.
create or replace temp table plan_stands as
with moves as (
    select
        block, 0 as nth, from_trip as trip_id, came_from as origin, from_location as destination,
        null::bigint as leaves_s, arrival_s::bigint as arrives_s, null::varchar as exit_side, entry_side, 0 as spare_s
    from plan_blocks
    where from_trip is not null
    union all
    select
        block, nth, null, run.origin, run.destination, at_s, at_s + run.duration_s, run.origin_side, run.destination_side,
        run.spare_s
    from (
        select block, unnest([1, 2]) as nth, unnest([first_run, second_run]) as run, unnest([first_run_s, second_run_s]) as at_s
        from plan_blocks
        where empty_run
    )
    where run.origin is not null
    union all
    select block, 3, to_trip, to_location, goes_to, departure_s, null, exit_side, null, 0
    from plan_blocks
    where to_trip is not null
),

pairs as (
    select
        block, nth, destination as location, arrives_s as from_s, trip_id as after_trip, origin as came_from, entry_side,
        spare_s,
        lead(leaves_s) over way as until_s,
        lead(trip_id) over way as before_trip,
        lead(destination) over way as goes_to,
        lead(exit_side) over way as exit_side
    from moves
    window way as (partition by block order by nth)
)

select
    pairs.*, day, unit_ids, units, cars, formation, has_window, through and not empty_run as runs_through,
    if(runs_through, 0, min_turnaround_s) as turn_s,
    if(after_trip is null, 0, decoupling_s) as decouple_s,
    if(before_trip is null, 0, coupling_s) as couple_s,
    turn_s + decouple_s + couple_s as least_s,
    if(runs_through or coalesce(booking_of(after_trip), booking_of(before_trip)) is not null, null, max_wait_s) as most_s
from pairs
inner join plan_blocks using (block)
inner join locations using (location)
where until_s is not null;

-- One row is a trip, a booking or an empty run of a unit, with its times.
create or replace temp table plan_diagrams as
select
    plan_steps.*,
    block,
    coalesce(late_minutes, 0) as late_minutes,
    coalesce(trips.departure_s, if(plan_steps.origin = yard, second_run_s, first_run_s)) as departure_s,
    coalesce(
        trips.arrival_s,
        if(plan_steps.origin = yard, second_run_s + second_run.duration_s, first_run_s + first_run.duration_s)
    ) as arrival_s
from plan_steps
left join (select unit_id, day, leg, block from plan_legs) using (unit_id, day, leg)
left join plan_trips as trips on plan_steps.day = trips.day and work_id = trips.trip_id
left join (select block, yard, first_run, second_run, first_run_s, second_run_s from plan_blocks) using (block)
where is_move;
