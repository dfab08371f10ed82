create or replace view connections as
select
    run_id, scenario, date, from_trip, to_trip, formation, unit_ids, blocks.units, from_location, to_location,
    date::timestamp + to_seconds(arrival_s) as arrival,
    date::timestamp + to_seconds(departure_s) as departure,
    arrival_s, departure_s, gap_s, least_s, slack_s, empty_run, through,
    day, yard, empty_runs, tight_cost, knock_on_minutes,
    from_train, to_train, from_name, to_name
from unitplan_connections() as blocks
inner join unitplan_days() using (run_id, day)
left join unitplan_numbers() as from_trains(run_id, from_trip, from_train) using (run_id, from_trip)
left join unitplan_numbers() as to_trains(run_id, to_trip, to_train) using (run_id, to_trip)
left join unitplan_places() as from_names(run_id, from_location, from_name) using (run_id, from_location)
left join unitplan_places() as to_names(run_id, to_location, to_name) using (run_id, to_location);

comment on view connections is 'One row is a block of units that goes from one trip to another.';
comment on column connections.slack_s is 'The time between the trips (gap_s) beyond the least that is needed (least_s).';
comment on column connections.tight_cost is 'What it pays for slack under the buffer.';
comment on column connections.knock_on_minutes is 'A model''s mean of the delay that it passes on.';
