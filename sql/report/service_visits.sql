-- One row is a service that a unit is given in the night after a day.
select day, unit_id, service, name as place, start_s, end_s
from services_done
inner join named_locations using (location)
where booking_id is null
order by start_s, unit_id;
