-- One row is a trip that does not run on a day: cancelled for want of units, or taken out by a what-if or an incident.
select
    day, trip_id as trip, nullif(train_number, trip_id) as number, withdrawn, origin, destination,
    departure_s as departs
from (
    select day, trip_id, train_number, origin, destination, departure_s, false as withdrawn from formations where cancelled
    union all
    select day, trip_id, train_number, origin, destination, departure_s, true from withdrawn
)
order by day, departure_s, trip_id;
