-- One row is a trip of the timetable, with its formation and the trips that its units go on to.
with onward as (
    select from_trip as trip_id, list(to_trip order by departure_s, to_trip) as forms from plan_connections group by all
)

select trip_id, here.name as origin, there.name as destination, departure_s, clock(departure_s) as departs,
    clock(arrival_s) as arrives, formation, coalesce(forms, []) as forms
from trips
left join plan_trains using (trip_id)
left join onward using (trip_id)
inner join locations as here on origin = here.location
inner join locations as there on destination = there.location;
