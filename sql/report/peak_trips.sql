-- One row is a trip or an empty run that is under way at its day's peak.
select
    day,
    trip_id,
    here.name as origin,
    there.name as destination,
    clock(departure_s) as departs,
    clock(arrival_s) as arrives,
    string_agg(unit_type, '+' order by unit_type) as formation
from run_steps
inner join peak using (day)
inner join named_locations as here on origin = here.location
inner join named_locations as there on destination = there.location
where departure_s <= at_s and at_s < arrival_s
group by day, movement, trip_id, here.name, there.name, departure_s, arrival_s
order by movement;
