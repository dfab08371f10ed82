-- One row is a row of the fixed_links table, with what tasks/ingest/links.py found of the trips that it names.
create or replace table checked_fixed_links as
select * exclude (days), if($date::date is null and len(days) < 7, "row", null) as undated_days
from given_fixed_links left join link_findings using ("row")
order by "row";
