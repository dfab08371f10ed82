-- One row is a block that goes from one trip to another. Slack is the time that it has beyond the least it needs.
select
    from_trip, to_trip, formation, array_to_string(unit_ids, '|') as unit_ids, units, from_location, to_location,
    arrival_s, departure_s, gap_s, least_s, gap_s - least_s as slack_s, empty_run, through
from plan_connections
order by arrival_s, from_trip, to_trip;
