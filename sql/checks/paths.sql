-- Warnings on what a shift does beyond the units. One row is two trains that it brings within the headway at a stop,
-- going the same way, or a timed transfer of the feed that it shortens.
with stopping as materialized (
    select
        day, trip_id, train_id, location, name, shift_minutes, has_left, 60 * shift_minutes as shift_s,
        if(train_number <> train_id, 'train ' || train_number, 'trip ' || train_id) as train,
        calls.arrival_s + 60 * (shift_minutes + late_minutes) as arrives_s,
        calls.departure_s + 60 * (shift_minutes + late_minutes) as leaves_s,
        list(location) over (way rows between unbounded preceding and 1 preceding) as behind,
        list(location) over (way rows between 1 following and unbounded following) as ahead
    from plan_timetable
    inner join calls using (trip_id)
    where units is not null and stops
    window way as (partition by day, trip_id order by sequence)
),

-- Two trains go the same way if they have a later stop in common as they leave, or an earlier one as they arrive.
passing as (
    select * exclude (behind, ahead), 'leave' as verb, leaves_s as at_s, ahead as way from stopping where ahead is not null
    union all
    select * exclude (behind, ahead), 'reach', arrives_s, behind from stopping where behind is not null
),

near as (
    select
        one.day, one.name, one.verb, one.train, one.shift_minutes, other.train as other_train, one.at_s,
        abs(one.at_s - other.at_s) as gap_s,
        abs(one.at_s - one.shift_s - other.at_s + other.shift_s) as planned_s
    from (from passing where shift_minutes <> 0 and not has_left) as one
    inner join passing as other using (day, location, verb)
    where one.train_id <> other.train_id and list_has_any(one.way, other.way)
        and gap_s < planned_s and gap_s < (select headway_s from rules)
    qualify row_number() over (
        partition by least(one.train_id, other.train_id), greatest(one.train_id, other.train_id)
        order by gap_s, one.day, one.at_s, one.train_id, one.verb
    ) = 1
),

shortened as (
    select
        arriving.day, arriving.name, arriving.train, leaving.train as other_train, arriving.arrives_s as at_s,
        leaving.leaves_s - arriving.arrives_s as gap_s,
        gap_s + arriving.shift_s - leaving.shift_s as planned_s
    from timed_transfers
    inner join stopping as arriving on from_train = arriving.train_id and from_location = arriving.location
    inner join stopping as leaving
        on to_train = leaving.train_id and to_location = leaving.location and arriving.day = leaving.day
    where arriving.behind is not null and leaving.ahead is not null and gap_s < planned_s and planned_s >= 0
    qualify row_number() over (partition by from_train, to_train order by gap_s, arriving.day, at_s) = 1
)

select warning
from (
    select day, at_s, format(
        'Headway: {}, {}, and {} {} {} {} apart, at {}{}. The headway is {}. Paths are not modelled.',
        train, moved(shift_minutes), other_train, verb, name, minutes(gap_s), clock(at_s), on_day(day),
        minutes((select headway_s from rules))
    ) as warning
    from near
    union all
    select day, at_s, format(
        'Transfer: the feed has a timed transfer of {} from {} to {} at {}, at {}{}. With the shifts {}.',
        minutes(planned_s), train, other_train, name, clock(at_s), on_day(day),
        if(gap_s < 0, 'it is missed by ' || minutes(-gap_s), 'it has ' || minutes(gap_s))
    )
    from shortened
)
order by day, at_s, warning;
