-- One row is one direction of an estimated empty run. Every run on offer enlarges the model, so a location gets
-- only the likely ones: to its nearest neighbours, and to the other ends of its busiest services.
with either_way as (
    select origin, destination, duration_s, distance_km, false as is_reversed from running_times
    union all
    select destination, origin, duration_s, distance_km, true from running_times
),

-- Where no train runs one way, the time of the other way stands in.
runs as (
    select * from either_way
    qualify row_number() over (partition by origin, destination order by is_reversed) = 1
),

traffic as (
    select origin, destination, count(*) as trips
    from (select origin, destination from trips union all select destination, origin from trips)
    group by origin, destination
),

likely as (
    select origin, destination
    from runs
    left join traffic using (origin, destination)
    where duration_s <= $longest_s
    qualify row_number() over (partition by origin order by duration_s, destination) <= $each
        or (trips > 0 and row_number() over (partition by origin order by trips desc nulls last, destination) <= $each)
)

select origin, destination, greatest(1, ceil(duration_s / 60))::integer as minutes, round(distance_km, 1)
from runs
semi join (from likely union select destination, origin from likely) using (origin, destination)
where duration_s <= $longest_s
order by origin, destination;
