-- One row is a trip that the what-if `cancel` took out of the timetable, on a day that it would have run.
select
    unnest(days)::integer as day, planned_id as trip_id, coalesce(train_number, planned_id) as train_number, route,
    origin, destination, departure_s::integer as departure_s, arrival_s::integer as arrival_s, demand::double as demand
from ruled_trips
anti join draft_trips using (planned_id)
order by day, departure_s, trip_id;
