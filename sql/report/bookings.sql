-- One row is a booking, with the unit that keeps it, if any does. Its times count from the first day's midnight.
select
    booking_id, location, name as place, starts_s, ends_s, bookings.service, required,
    kept.unit_id, kept.unit_type, kept.day, kept.sequence
from bookings
inner join named_locations using (location)
left join (from diagrams where activity = 'booking') as kept using (booking_id)
where kept.unit_id is not null or starts_s < midnight(getvariable('period_days') + 1)
order by starts_s, booking_id;
