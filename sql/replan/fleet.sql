-- One row is a unit on a run's night, as the next day's fleet table. A time that is over a day past holds nothing up.
select unit_id, unit_type, location, if(ready_s >= 0, ready_s - 86400, null) as ready_s, in_service
from nights
where night = $night
order by unit_id;
