-- One row is two of the day's locations that may be one station: they lie close together, or have one name and no
-- coordinates to tell them apart.
with located as (
    select location, name, lat, lon
    from day_locations
    left join positions using (location)
    where not list_has_any([lower(location), lower(name)], $separate::varchar[])
),

pairs as (
    select one.location, other.location as neighbour, km_between(one.lat, one.lon, other.lat, other.lon) as km
    from located as one
    join located as other on other.lat between one.lat - $near_km / 111 and one.lat + $near_km / 111
    where km <= $near_km
    union all
    select one.location, other.location, null
    from located as one
    join located as other on lower(one.name) = lower(other.name)
    where one.lat is null or other.lat is null
)

select location, neighbour, min(km) from pairs where location < neighbour group by all order by all;
