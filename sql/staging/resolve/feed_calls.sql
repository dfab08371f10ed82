-- From feed_points and feed_stops, which have the rows of each kind of day. $kinds gives each day's.

-- As tasks/ingest/tables/cells.py cleans the ids of the feed's trips.
create or replace macro cleaned(text) as
    nfc_normalize(trim(translate(text, chr(160) || chr(8203) || chr(8206) || chr(8207) || chr(8288) || chr(65279), ' ')));

-- One row is a trip's list of calls, with the kinds of day that have it.
create or replace temp table feed_patterns as
select -row_number() over (order by trip_id, min(kind)) as pattern, trip_id, list(kind order by kind) as kinds
from (
    select kind, trip_id, sum(hash(concat_ws(' ', position, location, arrival_s, departure_s, stops, stop_sequence))) as calls
    from feed_points
    group by all
)
group by trip_id, calls;

insert into timetabled_calls
select pattern, position, cleaned(location), arrival_s, departure_s, km, stops, stop_sequence
from feed_points as point inner join feed_patterns as found on found.trip_id = point.trip_id and kind = kinds[1];

insert into timetabled_days
select "row", day, pattern
from (select "row", trip_id, unnest(days) as day from timetabled_trips where is_fed)
inner join (select unnest($kinds::integer[]) as kind, generate_subscripts($kinds::integer[], 1) as day) using (day)
inner join (select pattern, cleaned(trip_id) as trip_id, unnest(kinds) as kind from feed_patterns) using (trip_id, kind);

insert into stations
select cleaned(location), cleaned(min(name)), median(lat), median(lon) from feed_stops group by all;
