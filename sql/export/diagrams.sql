-- One row is a step of a unit: the columns of a PLAN, then those that are only there to be read.
with trains as (
    select movement, string_agg(unit_type, '+' order by unit_type) as formation, list(unit_id order by unit_rank) as ids
    from run_steps
    group by movement
)

select
    unit_id, unit_type, sequence, activity, trip_id, origin, destination, departure_s, arrival_s,
    here.name as origin_name, there.name as destination_name, distance_km, formation,
    nullif(array_to_string(list_filter(ids, lambda id: id <> unit_id), ', '), '') as coupled_with
from run_steps
inner join trains using (movement)
inner join locations as here on origin = here.location
inner join locations as there on destination = there.location
order by unit_rank, sequence;
