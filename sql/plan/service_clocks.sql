-- One row is a unit, a day and a service that its type needs. km_since and days_since stand at the day's end, before
-- any service that night, and km_after and days_after on the next morning. In a cyclic period they are carried round
-- the rotation, and are null if it never has the service. It is `serviced` in the night or at a booking, which
-- the day's end then counts from. km_before and days_before stand on the day's own morning.
select
    day, unit_id, unit_type, service, worked, distance_km, km_since, days_since, serviced,
    km_after, days_after, every_km, every_days, km_before, days_before
from plan_clocks
order by unit_rank, service, day;
