-- One row is a row of the empty_runs table.
create or replace table checked_empty_runs as
select
    *,
    coalesce((select label from labelled_places where location = origin), origin) as leaves,
    if($speed_kmh::double is not null and distance_km = 0 and minutes_s > 0, "row", null) as unestimated,
    if(origin = destination, origin, null) as going_nowhere,
    if(distance_km > 0 and minutes_s > 0, 3600 * distance_km / minutes_s, null) as speed_kmh
from given_empty_runs
order by "row";
