create or replace view actions as
select
    run_id, scenario, date, day, turn,
    date::timestamp + to_seconds(at_s) as due_at,
    at_s, location, name, action, trip_id, train_number, unit_ids, instead_of, instruction
from unitplan_actions()
inner join unitplan_days() using (run_id, day)
left join unitplan_places() using (run_id, location);

comment on view actions is 'One row is a thing to do, so that the plan which a run started from becomes the run''s own.';
comment on column actions.turn is 'Its place in the run''s list, which is in order of time.';
comment on column actions.action is 'failed, cancel, cut, swap, order, short, hold, empty_run, booking or service.';
comment on column actions.instead_of is 'The units that were to do it.';
