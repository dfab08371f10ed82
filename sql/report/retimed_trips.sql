-- One row is a trip that is moved, held or late, with the days on which it is so.
select
    trip_id, here.name as origin, there.name as destination, clock(departure_s) as departs, clock(arrival_s) as arrives,
    shift_minutes, late_minutes, list(day order by day) as days
from formations
inner join named_locations as here on origin = here.location
inner join named_locations as there on destination = there.location
where not cancelled and (shift_minutes <> 0 or late_minutes <> 0)
group by trip_id, here.name, there.name, departure_s, arrival_s, shift_minutes, late_minutes
order by days[1], departure_s, trip_id;
