create or replace view seat_load as
select
    run_id, scenario, date, trip_id, route, origin, destination, departure, arrival, formation, units, distance_km,
    seats, demand,
    seats - demand as spare_seats,
    demand / nullif(seats, 0) as load_factor,
    first_class_seats, first_class_demand,
    first_class_demand / nullif(first_class_seats, 0) as first_class_load_factor,
    day, train_number, seats_short, first_class_seats_short, cancelled,
    origin_name, destination_name, formation_name
from formations;

comment on view seat_load is 'One row is a trip, with its seats against its demand.';
comment on column seat_load.load_factor is 'Demand over seats: 1 is a full train. Null if it is cancelled.';
