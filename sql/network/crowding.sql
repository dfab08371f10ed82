-- One row is a formation on a trip, with the seats that it lacks there times the trip's minutes.
select
    t.number,
    f.unit_types,
    (greatest(t.demand - f.seats, 0) + greatest(t.first_class_demand - f.first_class_seats, 0))
    * (t.arrival_s - t.departure_s) / 60 as crowding
from valid_formations f
join numbered_trips t using (trip_id);
