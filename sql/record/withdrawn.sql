-- One row is a trip that the what-if `cancel` or an incident took out of the timetable, on a day that it would have run.
select
    day::integer as day, planned_id as trip_id, coalesce(train_number, planned_id) as train_number, route,
    origin, destination, departure_s::integer as departure_s, arrival_s::integer as arrival_s, demand::double as demand
from withdrawn_trips
union all
select day, trip_id, coalesce(train_number, trip_id), route, origin, destination, departure_s, arrival_s, demand
from situation_trips
inner join trips using (trip_id)
where cancelled and list_contains(days, day)
order by day, departure_s, trip_id;
