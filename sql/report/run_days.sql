-- What sql/marts/diagram_days.sql takes from the other views, for a database of one run.
create or replace macro unitplan_days() as table select run_id, scenario, day, days.date from days, metrics;
