-- One row is a row of the locations table, with what its suite needs to know from other tables.
create or replace table checked_locations as
with used as (
    select unnest([origin, destination]) as location from given_trips
    union
    select unnest([origin, destination]) from given_empty_runs
)

select
    given.*,
    draft.min_turnaround_s as turnaround_in_force_s,
    draft.max_wait_s as wait_in_force_s,
    if(used.location is null, given.location, null) as unused_location,
    if(not given.stabling_allowed and given.stabling_cars > 0, given.stabling_cars, null) as unusable_stabling_cars
from given_locations as given
inner join draft_locations as draft using ("row")
left join used on used.location = given.location
order by given."row";
