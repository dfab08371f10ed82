-- A planned trip may call at a stop that the feed's stops.txt lacks. It gets a row, under its id.
alter table out_stops add column if not exists stop_name varchar;

insert into out_stops by name
select distinct stop_id, stop_id as stop_name from out_stop_times anti join out_stops using (stop_id) order by all;
