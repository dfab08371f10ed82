-- Rule 2, stand by stand. One row is a trip beside which a block that runs empty must stand for longer than max_wait.
-- Where both stands of a connection can be kept, connection.sql's window says whether the run has a time that does.
with neighbours as (
    select
        *,
        lag(activity) over day = 'empty' as comes_empty,
        lead(activity) over day = 'empty' as leaves_empty
    from plan_steps
    window day as (partition by unit_id order by step)
),

stands as (
    select unit_id, unit_rank, trip_id, origin as location, 'before' as beside, 'couple' as work, couplings as times
    from neighbours
    inner join plan_trains using (trip_id)
    where comes_empty
    union all
    select unit_id, unit_rank, trip_id, destination, 'after', 'decouple', decouplings
    from neighbours
    inner join plan_trains using (trip_id)
    where leaves_empty
),

too_long as (
    select
        trip_id,
        place,
        beside,
        work,
        max_wait_s,
        times * if(work = 'couple', coupling_time_s, decoupling_time_s) as work_s,
        min_turnaround_s + work_s as least_s,
        list(unit_id order by unit_rank) as unit_ids
    from stands
    inner join places using (location)
    where least_s > max_wait_s
    group by all
)

select
    format(
        'Connection: {} {} must stand {} at {} {} trip {}, to turn round{} for an empty run, but max_wait allows {}.',
        if(len(unit_ids) = 1, 'unit', 'units'), array_to_string(unit_ids, ', '), minutes(least_s), place, beside, trip_id,
        if(work_s > 0, ' and ' || work, ''), minutes(max_wait_s)
    ) as fault
from too_long
order by fault;
