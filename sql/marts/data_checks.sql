create or replace view data_checks as
select run_id, scenario, date, "table" as table_name, expectation, severity, passed, offending_rows, message
from unitplan_rows('checks')
inner join runs using (run_id);

comment on view data_checks is 'One row is the result of one expectation on one input table.';
