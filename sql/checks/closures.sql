-- One row is a block that runs empty over a line while it is closed.
select
    format('Closure: {} {} empty from {} to {} from {} to {}{}, across {}, which lasts from {} to {}.',
        units_named(list(unit_id order by unit_rank)), if(count(*) = 1, 'runs', 'run'), station(origin), station(destination),
        clock(departure_s), clock(arrival_s), on_day(day), closure, moment(starts_s), moment(ends_s)) as fault,
    day, list(unit_id order by unit_rank) as unit_ids, midnight(day) + departure_s as at_s
from plan_diagrams
inner join (select distinct * from closed_runs) using (origin, destination)
where activity = 'empty' and midnight(day) + departure_s < ends_s and midnight(day) + arrival_s > starts_s
    and not is_past(midnight(day) + departure_s)
group by day, origin, destination, departure_s, arrival_s, closure, starts_s, ends_s
order by at_s, fault;
