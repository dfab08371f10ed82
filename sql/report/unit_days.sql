-- One row is a unit, with its diagram, if it has one, and its place on each night. Night 0 is the eve of the period.
with worked as (
    select unnest(unit_ids) as unit_id, unnest(days) as night, diagram_id as diagram, distance_km as km from diagram_days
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
