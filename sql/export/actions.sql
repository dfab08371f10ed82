-- One row is a thing to do, so that the plan which this one started from becomes this one.
select
    turn, period_day(day) as day, day_date(day::integer) as date, instruction, action, train_number,
    replace(unit_ids, '|', ', ') as unit_ids, replace(instead_of, '|', ', ') as instead_of
from actions
order by turn;
