-- One row is a trip or an empty run on a day, in the order of the movement numbers. Under unit_order, a trip's units
-- are listed from the front.
with movements as (
    select
        movement, day, trip_id, origin, destination, departure_s, arrival_s, distance_km,
        list(unit_id order by if(unit_order, position, null), unit_rank) as units,
        bool_and(unit_order and position is not null) as ordered
    from run_steps, rules
    group by all
)

select
    day,
    movement,
    movements.units,
    trip_id as trip,
    nullif(train_number, trip_id) as number,
    route,
    movements.origin,
    movements.destination,
    movements.departure_s as departs,
    movements.arrival_s as arrives,
    movements.distance_km as km,
    ordered,
    seats,
    demand,
    (ceil(round(seats_short, 6)) + ceil(round(first_class_seats_short, 6)))::bigint as short,
    coalesce(shift_minutes, 0) as shift_minutes,
    coalesce(late_minutes, 0) as late_minutes,
    couplings,
    decouplings
from movements
left join formations using (day, trip_id)
order by movement;
