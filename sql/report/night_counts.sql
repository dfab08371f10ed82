-- One row is a location where any unit spends a night, with the units and cars there on each, from the period's eve.
with counts as (
    select location, night, count(*) as units, sum(cars)::integer as cars from nights group by all
)

select
    location, name, if(stabling_allowed, least(stabling_cars, capacity_cars), 0) as most,
    list({units: coalesce(units, 0), cars: coalesce(cars, 0)} order by night) as nights
from named_locations
semi join counts using (location)
cross join (select 0 as night union all select day from days)
left join counts using (location, night)
group by all
order by name, location;
