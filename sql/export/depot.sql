-- One row is a service in the night after a day, or at a booking: when the unit comes in, what for, and when it leaves. A unit that
-- has yet to move has no arrival, and one that moves no more no departure.
select
    name as depot, falls_on(day, 0) as night_after, unit_id, unit_type, service,
    falls_on(day, arrival_s) as arrives_on, on_the_clock(arrival_s) as arrival_s,
    falls_on(day, departure_s) as leaves_on, on_the_clock(departure_s) as departure_s,
    (end_s - start_s) / 60 as service_minutes, round(km_since, 1) as km_since, every_km, days_since, every_days,
    booking_id,
    if_named(location) as location
from services_done
inner join locations using (location)
order by name, services_done.location, day, services_done.arrival_s nulls first, unit_id, start_s;
