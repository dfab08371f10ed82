-- One row is a trip on a day that it runs.
select
    unnest(days) as day, trip_id, coalesce(train_number, regexp_replace(trip_id, '@\d{4}-\d\d-\d\d$', '')) as name,
    origin, destination, departure_s, arrival_s, demand, first_class_demand
from trips;
