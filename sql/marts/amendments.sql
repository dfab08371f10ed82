create or replace view amendments as
select
    run_id, scenario, date, day, source, action, effect, train_number, origin_name, destination_name,
    date::timestamp + to_seconds(departure_s) as departure,
    date::timestamp + to_seconds(arrival_s) as arrival,
    runs_as, train_id, array_to_string(trip_ids, '|') as trip_ids, origin, destination
from unitplan_amendments()
inner join unitplan_days() using (run_id, day);

comment on view amendments is 'One row is what an amendment or a closure did to a train on a day, or a further train.';
comment on column amendments.source is 'The file and row.';
comment on column amendments.action is 'cancel, move, start_at, end_at, closure or add.';
comment on column amendments.effect is 'cancelled, moved, cut short, cut in two (or 3, and so on) or added.';
comment on column amendments.departure is 'As timetabled, like the arrival and the two ends.';
comment on column amendments.runs_as is 'The train after all its amendments and closures. Null if none of it runs.';
