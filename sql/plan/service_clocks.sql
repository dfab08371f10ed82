-- One row is a unit, a day and a service that its type needs. km_since and days_since stand at the day's end, before
-- any service that night, and km_after and days_after on the next morning. In a cyclic period they are carried round
-- the rotation, and are null if it never has the service.
select
    day, unit_id, unit_type, service, worked, distance_km, km_since, days_since, serviced,
    if(serviced, 0, km_since) as km_after, if(serviced, 0, days_since) as days_after, every_km, every_days
from plan_clocks
order by unit_rank, service, day;
