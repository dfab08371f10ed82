-- One row is a unit and a service that it needs, on the morning after a run's night, as that day's last_services.
select unit_id, service, round(km_after, 6)::double as km_since, days_after as days_since
from service_clocks
where day = $night and km_after is not null
union all
select unit_id, service, round(km_before, 6), days_before
from service_clocks
where $night = 0 and day = 1 and km_since is not null
order by unit_id, service;
