-- One row is a trip on a day that it runs, with the units that work it: none if it is cancelled. Couplings are at its
-- origin and decouplings at its destination. The order from the front is null where the plan does not give it.
-- Its times are as it runs, with shift_minutes and late_minutes.
with ordered as (
    select
        day, trip_id,
        string_agg(unit_id, '|' order by position) as units_from_front,
        string_agg(unit_type, '+' order by position) as types_from_front
    from plan_workings
    group by day, trip_id
    having count(*) = 1 or count(distinct position) = count(*)
)

select
    trip_id, route, origin, destination, departure_s, arrival_s, distance_km,
    formation, array_to_string(unit_ids, '|') as unit_ids, coalesce(units, 0) as units, coalesce(cars, 0) as cars,
    coalesce(seats, 0) as seats, demand, coalesce(first_class_seats, 0) as first_class_seats, first_class_demand,
    coalesce(couplings, 0) as couplings, coalesce(decouplings, 0) as decouplings,
    day, coalesce(train_number, trip_id) as train_number, units_from_front, types_from_front,
    seats_short, first_class_seats_short, crowding, plan_timetable.units is null as cancelled,
    shift_minutes, late_minutes
from plan_timetable
left join ordered using (day, trip_id)
order by day, departure_s, trip_id;
