-- One row is a block that goes from one trip to another on a day. Slack is the time that it has beyond the least it
-- needs, shunts aside. tight_cost is what it pays for slack under the buffer, and knock_on_minutes is a model's mean of
-- the delay that it passes on.
select
    from_trip, to_trip, formation, array_to_string(unit_ids, '|') as unit_ids, units, from_location, to_location,
    arrival_s, departure_s, gap_s, least_s, slack_s, empty_run, through,
    day, yard, empty_runs, buffer_cost::double as tight_cost, knock_on_minutes
from plan_connections
left join plan_delays using (block)
order by day, arrival_s, from_trip, to_trip, block;
