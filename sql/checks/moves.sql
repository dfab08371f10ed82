-- One row is a step of the plan, in each unit's order, with the words that point it out beside its row.
select
    line, unit_id, day, leg, activity, coalesce(work_id, trip_id) as trip_id, midnight(day) + departure_s as leaves_s,
    case activity
        when 'trip' then train(plan_steps.trip_id)
            || if(work_id is not null, ', the ' || clock(departure_s), '') || ' from ' || station(origin)
        when 'empty' then coalesce('the ' || clock(departure_s) || ' ', '') || 'empty run from ' || station(origin)
        when 'booking' then 'booking ' || booking_id || ' at ' || station(origin)
        when 'service' then service || ' at ' || station(origin)
    end as words
from plan_steps
left join (select line, min(departure_s) as departure_s from plan_diagrams group by line) using (line)
order by unit_rank, step;
