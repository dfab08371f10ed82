-- sql/plan/nights.sql for a run of format 1: each unit on the night before its one day, and on the night after.
with ends as (
    select
        run_id, unit_id, unit_type,
        unnest([0, 1]) as night,
        unnest([arg_min(origin, sequence), arg_max(destination, sequence)]) as location,
        unnest([null, max(arrival_s)]) as arrival_s,
        unnest([min(departure_s) + 86400, null]) as departure_s
    from {diagrams}
    group by run_id, unit_id, unit_type
)

select
    run_id, night, unit_id, unit_type, cars, location, arrival_s, departure_s, arrival_s + min_turnaround_s as ready_s,
    night = 1 as worked, false as parked, true as in_service
from ends
inner join {unit_types} using (run_id, unit_type)
inner join {locations} using (run_id, location);
