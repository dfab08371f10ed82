-- One row is a row of the fleet table, with its defaults and the what-if's stopped units.
create or replace table draft_fleet as
select * replace (
    coalesce(in_service, true) and list_contains($what_if_stop::varchar[], unit_id) is not true as in_service
)
from given_fleet;
