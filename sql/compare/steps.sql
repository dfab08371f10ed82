-- One row is a step of the plan that is laid out, with the time at which it leaves.
select
    given.unit_id, given.unit_type, step as sequence, given.activity, given.trip_id, given.origin, given.destination,
    given.day, departure_s, given.service, given.next_unit_id, given.booking_id
from plan_steps as given
left join (select line, min(departure_s) as departure_s from plan_diagrams group by line) using (line)
where given.unit_id is not null
order by given.unit_rank, step;
