-- One row is a unit, with its diagram, if it has one, and its place on each night. Night 0 is the eve of the period.
with worked as (
    select unit_id, day as night, any_value(diagram_id) as diagram, sum(distance_km) as km from run_steps group by all
),

serviced as (
    select unit_id, day as night, list(service order by start_s, service) as services from services_done group by all
)

select
    unit_id,
    coalesce(sum(km), 0) as km,
    list({diagram: diagram, works: km is not null, location: location, services: coalesce(services, [])} order by night)
        as nights
from nights
left join worked using (unit_id, night)
left join serviced using (unit_id, night)
group by unit_id;
