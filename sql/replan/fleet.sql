-- One row is a unit on a run's night, as the next day's fleet table. A time that is over a day past holds nothing up.
-- One with a booking to come, or under way, is given as it stands before that. It follows bookings.sql.
with before_booking as (
    select unit_id, max((day - $night) * 86400 + arrival_s + if(activity = 'service', 0, min_turnaround_s)) as ready_s
    from diagrams
    anti join (from held_over where not is_done) using (booking_id)
    inner join locations on destination = location
    where day <= $night
    group by unit_id
),

units as (
    select
        unit_id, nights.unit_type, nights.location, nights.in_service,
        case
            when starts_s is null then nights.ready_s
            when starts_s >= 0 then coalesce(before_booking.ready_s, fleet.ready_s - ($night - 1) * 86400)
        end as ready_s
    from nights
    left join (select unit_id, min(starts_s) as starts_s from held_over where not is_done group by all) using (unit_id)
    left join before_booking using (unit_id)
    left join fleet using (unit_id)
    where night = $night
)

select unit_id, unit_type, location, if(ready_s >= 0, ready_s - 86400, null)::integer as ready_s, in_service
from units
order by unit_id;
