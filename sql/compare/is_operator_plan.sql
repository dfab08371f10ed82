-- One row: whether the plan that is laid out gives its units the same trips as the scenario's operator_plan does.
with operators as (select unit_id, day, trip_id from operator_plan where activity = 'trip'),

given as (select unit_id, day, trip_id from plan_steps where activity = 'trip')

select not exists (from operators except from given) and not exists (from given except from operators);
