-- One row is a row of the empty_runs table.
create or replace table checked_empty_runs as
select
    *,
    coalesce((select label from labelled_places where location = origin), origin) as leaves,
    (select meant from misspelt_places where place = origin and is_slip and not is_served) as origin_like,
    (select meant from misspelt_places where place = destination and is_slip and not is_served) as destination_like,
    if($speed_kmh::double is not null and distance_km = 0 and minutes_s > 0, "row", null) as unestimated,
    if(origin = destination, origin, null) as going_nowhere,
    if(distance_km > 0 and minutes_s > 0, 3600 * distance_km / minutes_s, null) as speed_kmh
from given_empty_runs
order by "row";
