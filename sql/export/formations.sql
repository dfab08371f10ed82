-- One row is a trip on a day, with the units that work it.
select
    if_numbered(train_number) as train_number, trip_id, period_day(day) as day, day_date(day) as date, route,
    here.name as origin_name, there.name as destination_name, departure_s, arrival_s,
    nullif(shift_minutes, 0) as shift_minutes, nullif(late_minutes, 0) as late_minutes,
    if(cancelled, '(cancelled)', formation) as formation, replace(unit_ids, '|', ', ') as unit_ids,
    if(bool_or(units > 1 and units_from_front is not null) over (), replace(units_from_front, '|', ', '), null)
        as units_from_front,
    units, cars, seats, demand, first_class_seats, first_class_demand, couplings, decouplings,
    if_named(origin) as origin_id, if_named(destination) as destination_id
from formations
inner join locations as here on origin = here.location
inner join locations as there on destination = there.location
order by formations.day, departure_s, trip_id;
