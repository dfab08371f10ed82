-- One row is a row of the incidents table, with what tasks/replan/incident_table.py found of its unit or train.
create or replace table checked_incidents as
select
    * exclude (unknown),
    if(incident = 'failed' and unit_id is null, "row", null) as no_unit,
    if(incident in ('late', 'cancelled') and trip_id is null, "row", null) as no_trip,
    if(incident = 'late' and minutes_s is null, "row", null) as no_minutes,
    if(incident = 'failed', unknown, null) as unknown_unit,
    if(incident = 'failed', null, unknown) as unknown_trip,
    if(
        incident = 'late' and trip_id is not null and count(distinct minutes_s) over (partition by incident, trip_id) > 1,
        "row", null
    ) as disputed,
    if(incident = 'failed' and minutes_s is not null, "row", null) as timed_failure
from given_incidents
left join incident_findings using ("row")
order by "row";
