create or replace view connections as
select
    run_id, scenario, date, from_trip, to_trip, formation, unit_ids, blocks.units, from_location, to_location,
    date::timestamp + to_seconds(arrival_s) as arrival,
    date::timestamp + to_seconds(departure_s) as departure,
    arrival_s, departure_s, gap_s, least_s, slack_s, empty_run, through
from unitplan_rows('connections') as blocks
inner join runs using (run_id);

comment on view connections is 'One row is a block of units that goes from one trip to another.';
comment on column connections.slack_s is 'The time between the trips (gap_s) beyond the least that is needed (least_s).';
