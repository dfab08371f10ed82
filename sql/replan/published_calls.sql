-- One row is a stop of a GTFS trip, in order. A time that has gone back to 00:00 within the trip is past midnight.
with typed as (
    select distinct
        trip_id, whole(stop_sequence) as stop_sequence, stop_id,
        seconds(coalesce(arrival_time, departure_time)) as arrives_s,
        seconds(coalesce(departure_time, arrival_time)) as departs_s,
        arg_min(seconds(coalesce(departure_time, arrival_time)), whole(stop_sequence)) over (partition by trip_id) as starts_s
    from gtfs_stop_times
)

select
    trip_id, stop_sequence, stop_id,
    arrives_s + if(starts_s - arrives_s > 43200, 86400, 0) as arrival_s,
    departs_s + if(starts_s - departs_s > 43200, 86400, 0) as departure_s
from typed
order by trip_id, stop_sequence;
