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
    union all  -- with no fleet table, a unit may be there for its bookings alone
    select distinct on (unit_id) unit_id, unit_type, null, origin, true
    from diagrams
    anti join run_steps using (unit_id)
    anti join fleet using (unit_id)
    where activity = 'booking'
)
order by type, length(id), id;
