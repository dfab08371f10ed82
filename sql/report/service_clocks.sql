-- One row is a unit and a service that it needs, with how far it has come since the last by the end of each day. `used`
-- is the larger share of the two limits. What is left is as it stands on the morning after the period.
select
    service,
    unit_id,
    list({
        km: km_since, days: days_since, worked: worked, serviced: serviced,
        used: coalesce(greatest(km_since / nullif(every_km, 0), days_since / nullif(every_days, 0)), 0)
    } order by day) as days,
    arg_max_null(every_km - km_after, day) as km_left,
    arg_max_null(every_days - days_after, day) as days_left,
    coalesce(least(km_left, days_left) <= 0, false) as due
from service_clocks
group by service, unit_type, unit_id
order by unit_type, length(unit_id), unit_id;
