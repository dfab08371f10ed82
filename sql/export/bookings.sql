-- One row is a booking, by place and time, with the unit that keeps it. A slot on offer may have none.
select
    name as depot, booking_id, falls_on(1, starts_s) as starts_on, on_the_clock(starts_s) as start_s,
    falls_on(1, ends_s) as ends_on, on_the_clock(ends_s) as end_s, coalesce(kept.unit_id, '(no unit)') as unit_id,
    kept.unit_type, bookings.service, if(required, 'yes', 'no') as required, if_named(location) as location
from bookings
inner join locations using (location)
left join (from diagrams where activity = 'booking') as kept using (booking_id)
where kept.unit_id is not null or starts_s < midnight(getvariable('period_days') + 1)
order by name, bookings.location, starts_s, booking_id;
