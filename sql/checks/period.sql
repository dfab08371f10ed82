-- Rule 9. One row is a night too short to turn round in, or a unit that cannot go on as its next_unit_id.
-- That a unit starts where it last ended is for steps.sql to say.
with units as (
    select own.*, ends_at, later.unit_type as next_type, later.starts_at as next_starts_at, later.works as next_works
    from plan_fleet as own
    left join (select unit_id, ends_at from plan_units) using (unit_id)
    left join plan_fleet as later on own.next_unit_id = later.unit_id
    where own.in_plan and (select cyclic from rules)
),

faults as (
    select unit_rank, first_night as day,
        format('Period: unit {} comes in to {} at {}{} and leaves at {}{}{}. {}',
            unit_id, place, clock(from_s - midnight(from_day)), on_day(from_day),
            clock(until_s - midnight(until_day + if(leaves_as is null, 0, getvariable('period_days')))),
            if(getvariable('period_days') > 1, on_day(until_day), ' the next day'), coalesce(' as unit ' || leaves_as, ''),
            if(until_s < from_s, format('That is {} before the arrival.', minutes(from_s - until_s)),
                format('That gives {}, but it takes {} to turn round. It is {} short.',
                    minutes(until_s - from_s), minutes(min_turnaround_s), minutes(min_turnaround_s - until_s + from_s)))
        ) as fault,
        [unit_id] as unit_ids
    from plan_rests
    inner join places using (location)
    where first_night > 0 and until_s - from_s < min_turnaround_s

    union all
    select 0, 0, 'Period: it is cyclic, but the plan has no next_unit_id. Give each unit the one that it goes on as.', null
    from units
    having count(*) > 0 and count(next_unit_id) = 0

    union all
    select unit_rank, 0, format('Period: unit {} {}.', unit_id, case
        when not works then 'never moves, but in a cyclic period every unit works'
        when next_unit_id is null then 'has no next_unit_id, which a cyclic period needs'
        when next_works is not true then format('goes on as {}, which is no unit that works in the plan', next_unit_id)
        when unit_type <> next_type then format('is of type {}, but goes on as {}, of type {}', unit_type, next_unit_id, next_type)
        when ends_at <> next_starts_at
            then format('ends at {}, but goes on as {}, which starts at {}', here.place, next_unit_id, there.place)
    end), [unit_id]
    from units
    left join places as here on ends_at = here.location
    left join places as there on next_starts_at = there.location
    where exists (from units where next_unit_id is not null)

    union all
    select min(unit_rank), 0, format('Period: {} each go on as {}, but only one may.',
        units_named(list(unit_id order by unit_rank)), next_unit_id), list(unit_id order by unit_rank)
    from units
    group by next_unit_id
    having count(*) > 1
)

select fault, nullif(day, 0) as day, unit_ids, 'night' as part
from faults
where fault is not null
order by unit_rank, faults.day, fault;
