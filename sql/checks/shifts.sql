-- Rule 13. One row is a trip that moves further than it may, or otherwise for one unit, day or leg than for another.
-- On a day that is under way a trip may only be held, from the time that the plan had moved it to.
with given as (
    select day, trip_id, list_sort(list(distinct shift_minutes)) as shifts from plan_steps where activity = 'trip' group by all
),

trains as (
    select
        day, trip_id, origin, departure_s, next_trips, shift_minutes, shifts, has_left,
        if(is_under_way(day), least(planned_minutes, 0), -max_earlier) as least_minutes,
        if(is_under_way(day), planned_minutes + (select max_delay from situation), max_later) as most_minutes
    from plan_trips
    inner join given using (day, trip_id)
),

reasons as (
    select day, trip_id, unnest([
        if(len(shifts) > 1, format('has units that differ on its shift_minutes: {}', array_to_string(shifts, ', ')), null),
        if(has_left or shift_minutes between least_minutes and most_minutes, null, format(
            'is {}, but {}', moved(shift_minutes),
            case
                when is_under_way(day) and shift_minutes > 0 then format('may be held to {} min at most', most_minutes)
                when is_under_way(day) then 'the day is under way, so it may only be held'
                when shift_minutes > 0 then format('its max_later is {}', most_minutes)
                else format('its max_earlier is {}', -least_minutes)
            end
        ))
    ]) as reason
    from trains

    union all
    select day, trip_id, format('is {}, but on day {} it is {}. A trip moves alike on all its days',
        moved(shift_minutes), first(day) over days, moved(first(shift_minutes) over days))
    from trains
    where not is_under_way(day)
    window days as (partition by trip_id order by day)
    qualify shift_minutes <> first(shift_minutes) over days

    union all
    select leg.day, leg.trip_id, format('is {}, but {}, which it runs through to, is {}',
        moved(leg.shift_minutes), train(next.trip_id), moved(next.shift_minutes))
    from (select *, unnest(next_trips) as next_trip from trains) as leg
    inner join trains as next on leg.day = next.day and next_trip = next.trip_id
    where leg.shift_minutes <> next.shift_minutes and not leg.has_left and not next.has_left
)

select
    format('Shift: {}, the {} from {}{}, {}.', train(trip_id), clock(departure_s - 60 * shift_minutes), place, on_day(day), reason)
        as fault,
    day
from reasons
inner join trains using (day, trip_id)
inner join places on origin = location
where reason is not null
order by day, departure_s, fault;
