-- One row is a block that stands between two moves of a day, or a unit that stands outside its days.
-- Its kind is turn, through or yard by day; night; idle, if it takes in a whole day; or parked, if the unit never moves.
-- Times count from the midnight of `day`, on which it begins. from_s is null before a unit's first move and until_s
-- after its last, except in a cyclic period: there the last stand runs on until the unit leaves as next_unit_id.
-- On either side is a trip, a booking, or an empty run where there is a place and neither. A booking is no stand.
with stands as (
    select
        day, location,
        case when runs_through then 'through' when after_trip is null and before_trip is null then 'yard' else 'turn' end as kind,
        array_to_string(unit_ids, '|') as unit_ids, units, formation, cars, from_s, until_s, least_s,
        if((block, nth) in (select block, nth from plan_shunts), shunt_time_s, 0) as shunt_s,
        after_trip, came_from, before_trip, goes_to, null::varchar as next_unit_id
    from plan_stands
    inner join locations using (location)
    union all
    select
        greatest(first_night, 1) as day, location,
        case
            when not works then 'parked'
            when last_night > first_night or (leaves_as is not null and until_day > 1) then 'idle'
            else 'night'
        end,
        unit_id, 1, unit_type, unit_types.cars, from_s - midnight(day), until_s - midnight(day),
        if(from_s is null or until_s is null, 0, min_turnaround_s), 0, after_trip, came_from, before_trip, goes_to, leaves_as
    from plan_rests
    inner join locations using (location)
    inner join unit_types using (unit_type)
    where is_real and repeat_of is null
)

select
    * replace (
        day::integer as day, from_s::integer as from_s, until_s::integer as until_s,
        trip_of(after_trip) as after_trip, trip_of(before_trip) as before_trip,
        if(booking_of(after_trip) is null, came_from, null) as came_from,
        if(booking_of(before_trip) is null, goes_to, null) as goes_to
    ),
    booking_of(stands.after_trip) as after_booking, booking_of(stands.before_trip) as before_booking
from stands
order by location, day, from_s nulls first, until_s, unit_ids;
