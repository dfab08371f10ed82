-- Rule 8. One row is a train whose positions make no order, a block that is not whole or changes its order, or a stand
-- with no time for its shunt.
with unnumbered as (
    select day, trip_id,
        string_agg(format('{} has {}', unit_id, coalesce(position::varchar, 'none')), ', ' order by unit_rank) as given
    from plan_workings
    anti join plan_rows using (day, trip_id)
    group by day, trip_id
),

shunted as (
    select block, nth, string_agg(
        format('{} {} in the way {} {}', units_named(in_the_way), if(len(in_the_way) = 1, 'is', 'are'),
            if(reason = 'parting', 'on parting from', 'on joining'), train(trip_id)),
        ', and ' order by reason desc
    ) as why
    from plan_shunts
    group by all
),

faults as (
    select 0 as day, 0 as at_s,
        'Order: unit_order is on, but the plan has no positions. Give each unit''s position on each trip, 1 at the front.'
        as fault,
        null::varchar[] as unit_ids
    from plan_steps
    where activity = 'trip'
    having count(*) > 0 and count(position) = 0

    union all
    select day, departure_s, format('Order: the {} on {}, the {} from {}{}, must {}, but {}.',
        if(units = 1, 'position', 'positions'), train(trip_id), clock(departure_s), place, on_day(day),
        if(units = 1, 'be 1', 'run from 1 to ' || units), given), null
    from unnumbered
    inner join plan_timetable using (day, trip_id)
    inner join places on origin = location
    where exists (from plan_steps where position is not null)

    union all
    select day, if(reason = 'parting', arrival_s, departure_s) as at_s,
        format('Order: {} {} {} as one block at {} at {}{}, but are not next to each other: their positions are {}.',
            units_named(from_front), if(reason = 'parting', 'leave', 'join'), train(trip_id), place, clock(at_s), on_day(day),
            array_to_string(positions, ', ')), from_front
    from plan_rows
    inner join plan_timetable using (day, trip_id)
    inner join places on if(reason = 'parting', destination, origin) = location
    where positions[-1] - positions[1] >= len(positions)

    union all
    select blocks.day, departure_s,
        format('Order: {} come from {} and leave {} at {}{} on {}. From the front they would stand {}, not {}.',
            units_named(unit_ids), train(from_trip), place, clock(departure_s), on_day(blocks.day), train(to_trip),
            array_to_string(if(exit_side = 'a', brought, list_reverse(brought)), ', '), array_to_string(wanted, ', ')),
        unit_ids
    from (
        select
            plan_blocks.*, joining.from_side_a, joining.from_front as wanted,
            if(
                if(empty_runs > 0, turned(first_run.origin_side, first_run.destination_side, first_run.reverses), 1)
                = if(empty_runs > 1, turned(second_run.origin_side, second_run.destination_side, second_run.reverses), 1),
                parting.from_side_a, list_reverse(parting.from_side_a)
            ) as brought
        from plan_blocks
        inner join plan_rows as parting on plan_blocks.block = parting.block and parting.reason = 'parting'
        inner join plan_rows as joining on plan_blocks.block = joining.block and joining.reason = 'joining'
    ) as blocks
    inner join places on to_location = location
    where brought <> from_side_a

    union all
    select day, from_s,
        format('Order: {} {} at {} from {} to {}{}, where {}. That gives {}, but it takes {}, with {} to shunt. '
            || 'It is {} short.',
            units_named(unit_ids), if(units = 1, 'stands', 'stand'), place, clock(from_s), clock(until_s), on_day(day), why,
            minutes(until_s - from_s), minutes(least_s + shunt_time_s), minutes(shunt_time_s),
            minutes(least_s + shunt_time_s - until_s + from_s)),
        unit_ids
    from shunted
    inner join plan_stands using (block, nth)
    inner join places using (location)
    where shunt_time_s > 0 and until_s >= from_s and until_s - from_s < least_s + shunt_time_s
        and not is_past(midnight(day) + until_s)
)

select fault, day, unit_ids from faults order by day, at_s, fault;
