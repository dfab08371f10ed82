-- One row is a location that the plan uses, the busiest first.
with calls as (
    select unnest([origin, destination]) as location from diagrams
)

select location, name, stabling_cars
from calls
inner join locations using (location)
group by all
order by count(*) desc, location;
