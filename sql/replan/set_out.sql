-- Puts the units that have left into the fleet table, if there is one, as they began the day.
create or replace temp table set_out as
select unit_id, given.unit_type, origin as location, in_service is not true as is_out, fleet.location = origin as is_there
from (
    select unnest($unit_id::varchar[]) as unit_id, unnest($unit_type::varchar[]) as unit_type, unnest($origin::varchar[]) as origin
) as given
left join fleet using (unit_id)
where exists (from fleet);

delete from fleet where unit_id in (select unit_id from set_out where is_out or not is_there);

insert into fleet by name
select unit_id, unit_type, location, true as in_service from set_out where is_out or not is_there;

-- One row is such a unit that the table had out of service, or had not at all.
select unit_id from set_out where is_out order by unit_id;
