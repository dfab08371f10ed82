-- One row is a service that a unit is given in the night after `day`, with how far it had come since its last one.
-- Times count from that day's midnight: the service's own, and the unit's arrival and next departure if it has them.
select
    day, unit_id, plan_fleet.unit_type, service, location,
    (start_s - midnight(day))::integer as start_s,
    (start_s + duration_s - midnight(day))::integer as end_s,
    (from_s - midnight(day))::integer as arrival_s,
    (until_s - midnight(day))::integer as departure_s,
    km_since, days_since, every_km, every_days
from plan_services
inner join plan_fleet using (unit_id)
left join plan_clocks using (unit_id, service, day)
order by day, location, plan_services.start_s, plan_fleet.unit_rank;
