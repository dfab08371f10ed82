-- One row is a unit and a service that it needs, on the morning after a run's night, as that day's last_services.
-- A booking that has yet to begin has given it no service. It follows bookings.sql.
with to_come as (
    select unit_id, service, arg_min(km_since, start_s) as km_since, arg_min(days_since, start_s) as days_since
    from services_done
    semi join (from held_over where not is_done and starts_s >= 0) using (booking_id)
    group by all
)

select
    unit_id, service, round(coalesce(to_come.km_since, km_after), 6)::double as km_since,
    coalesce(to_come.days_since, days_after) as days_since
from service_clocks
left join to_come using (unit_id, service)
where day = $night and km_after is not null
union all
select unit_id, service, round(km_before, 6), days_before
from service_clocks
where $night = 0 and day = 1 and km_since is not null
order by unit_id, service;
