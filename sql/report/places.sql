-- One row is a location that the plan uses or where the actual fleet stands, the busiest first.
with calls as (
    select unnest([origin, destination]) as location from run_steps
    union all
    select location from fleet
    union all
    select origin from diagrams where activity = 'booking'
)

select
    location, name, capacity_cars as room,
    if(name = location or ends_with(name, '(' || location || ')'), name, name || ' (' || location || ')') as label
from calls
inner join named_locations using (location)
group by all
order by count(*) desc, location;
