-- One row is a place that only an earlier run knows, with the units that it has there.
with known as (
    select unnest([origin, destination]) as location from amended_trips
    union
    select location from given_locations
)

select location, list(unit_id order by unit_id), (select list(location order by location) from known where location is not null)
from draft_fleet
anti join known using (location)
where list_contains($left_at::varchar[], location)
group by location
order by location;
