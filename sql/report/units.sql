-- One row is a unit that works, or one of the actual fleet that is parked throughout.
select *
from (
    select unit_id as id, unit_type as type, any_value(next_unit_id) as next, null as parked_at, true as in_service
    from run_steps
    group by unit_id, unit_type
    union all
    select unit_id, unit_type, null, location, in_service
    from fleet
    anti join run_steps using (unit_id)
)
order by type, length(id), id;
