-- One row: how far the two timetables, and the two plans' connections, overlap.
with links_a as (select day, trip_id, unnest(forms) as next_trip from a),

links_b as (select day, trip_id, unnest(forms) as next_trip from b),

only_a as (from a anti join b using (day, trip_id)),

only_b as (from b anti join a using (day, trip_id))

select
    (select count(*) from a semi join b using (day, trip_id)) as trips_in_both,
    (select coalesce(list(concat_ws(' on ', trip_id, on_day) order by day, departure_s, trip_id), []) from only_a)
        as trips_only_in_a,
    (select coalesce(list(concat_ws(' on ', trip_id, on_day) order by day, departure_s, trip_id), []) from only_b)
        as trips_only_in_b,
    (select count(*) from (from links_a intersect from links_b)) as connections_in_both,
    (select count(*) from (from links_a except from links_b)) as connections_only_in_a,
    (select count(*) from (from links_b except from links_a)) as connections_only_in_b;
