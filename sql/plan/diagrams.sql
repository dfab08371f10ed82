-- One row is a step of a unit.
select
    unit_id, unit_type, step::integer as sequence, activity, trip_id, origin, destination, departure_s, arrival_s,
    distance_km
from plan_diagrams
order by unit_rank, step;
