-- One row: how far the two timetables, and the two plans' connections, overlap.
with links_a as (select trip_id, unnest(forms) as next_trip from a),

links_b as (select trip_id, unnest(forms) as next_trip from b)

select
    (select count(*) from a semi join b using (trip_id)) as trips_in_both,
    (select coalesce(list(trip_id order by departure_s, trip_id), []) from a anti join b using (trip_id)) as trips_only_in_a,
    (select coalesce(list(trip_id order by departure_s, trip_id), []) from b anti join a using (trip_id)) as trips_only_in_b,
    (select count(*) from (from links_a intersect from links_b)) as connections_in_both,
    (select count(*) from (from links_a except from links_b)) as connections_only_in_a,
    (select count(*) from (from links_b except from links_a)) as connections_only_in_b;
