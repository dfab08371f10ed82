-- One row is a step of the operator's plan. Whether the plan keeps the rules is not a matter of data quality.
create or replace table checked_operator_plan as
select * replace (coalesce(day, 1) as day)
from given_operator_plan
order by "row";
