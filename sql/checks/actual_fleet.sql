-- Rule 10. One row is a way in which a unit of the plan is not the fleet's unit of that id.
with reasons as (
    select
        planned.unit_rank,
        unit_id,
        unnest([
            if(not in_fleet, 'is not in the fleet table', null),
            if(planned.unit_type <> fleet.unit_type,
                format('is of type {}, not {}', fleet.unit_type, planned.unit_type), null),
            if(starts_at <> fleet.location,
                format('starts at {}, but stands at {}', coalesce(here.place, starts_at), there.place), null),
            if(works and not in_service and not has_failed(unit_id), format('is out of service, but leaves {} at {}', here.place, moment(until_s)), null),
            if(in_service and until_s < ready_s and not is_past(until_s), format('leaves {} at {}, which is {} before it is ready at {}',
                here.place, moment(until_s), minutes(ready_s - until_s), moment(ready_s)), null)
        ]) as reason
    from plan_fleet as planned
    left join fleet using (unit_id)
    left join (select unit_id, until_s from plan_rests where first_night = 0) using (unit_id)
    left join places as here on starts_at = here.location
    left join places as there on fleet.location = there.location
    where in_plan
)

select format('Actual fleet: unit {} {}.', unit_id, reason) as fault, [unit_id] as unit_ids, 'start' as part
from reasons
where reason is not null
order by unit_rank, fault;
