-- One row is a trip or a booking (t) or a location (s), with the words that name it in a fault.
select 't', trip_id, if(train_number <> trip_id, format('train {} ({})', train_number, trip_id), 'trip ' || trip_id)
from trips
union all
select 't', as_trip(booking_id), 'booking ' || booking_id from bookings
union all
select 's', location, place from places;
