-- One row is a trip or an empty run, in the order of the movement numbers.
with movements as (
    select
        movement, trip_id, origin, destination, departure_s, arrival_s, distance_km,
        list(unit_rank order by unit_rank) as units,
        string_agg(unit_type, '+' order by unit_type) as formation
    from run_steps
    group by all
)

select
    trip_id as trip,
    route,
    movements.origin,
    movements.destination,
    movements.departure_s as departs,
    movements.arrival_s as arrives,
    movements.distance_km as km,
    movements.units,
    movements.formation,
    seats,
    demand,
    couplings,
    decouplings
from movements
left join formations using (trip_id)
order by movement;
