-- One row is a service, with its limits and the units that each of its depots takes on each night.
with taken as (
    select service, location, day, list(unit_id order by start_s, unit_id) as units
    from services_done
    where booking_id is null
    group by all
),

depots as (
    select service, name, list(coalesce(units, []) order by day) as nights
    from (select service, unnest(list_distinct(locations)) as location from services)
    inner join named_locations using (location)
    cross join days
    left join taken using (service, location, day)
    group by service, location, name
)

select
    service, every_km, every_days, minutes(duration_s) as takes, units_per_night,
    coalesce(list({name: name, nights: nights} order by name) filter (name is not null), []) as depots
from services
left join depots using (service)
group by all
order by service;
