-- A planned trip may call at a stop that the feed's stops.txt lacks. It gets a row, under its id, at its location's position.
alter table out_stops add column if not exists stop_name varchar;
alter table out_stops add column if not exists stop_lat varchar;
alter table out_stops add column if not exists stop_lon varchar;

-- A run may have been stored without these.
alter table locations add column if not exists lat double;
alter table locations add column if not exists lon double;

insert into out_stops by name
select distinct stop_id, stop_id as stop_name, lat as stop_lat, lon as stop_lon
from out_stop_times
anti join out_stops using (stop_id)
left join (from locations where lat is not null and lon is not null) on location = stop_id
order by all;
