-- One row is a trip of the timetable on a day, with its formation and the trips that its units go on to. In a period,
-- trips go by their plain ids, since a variant's id depends on the day on which the period starts.
create or replace temp macro compared_id(id) as if(getvariable('period_days') > 1, plain_trip_id(id), id);

create or replace temp view compared_trains as
with onward as (
    select day, from_trip as trip_id, list(compared_id(to_trip) order by departure_s, to_trip) as forms
    from plan_connections
    group by day, from_trip
)

select compared_id(trip_id) as trip_id, day, here.name as origin, there.name as destination, departure_s,
    clock(departure_s) as departs, clock(arrival_s) as arrives, formation, coalesce(forms, []) as forms,
    coalesce(numbers.number, compared_id(trip_id)) as train_number
from plan_timetable
left join (select trip_id, train_number as number from trips) as numbers using (trip_id)
left join onward using (day, trip_id)
inner join named_locations as here on origin = here.location
inner join named_locations as there on destination = there.location;
