-- A feed's rosters as the operator's plan: each block stands for a unit, and runs empty where it jumps.
insert into operator_plan (unit_id, unit_type, sequence, activity, trip_id, origin, destination)
with steps as (
    select
        block_id, sequence, trip_id, origin, destination, allowed_types,
        lag(destination) over (partition by block_id order by sequence) as came_from
    from given_blocks inner join trips using (trip_id)
),

-- A feed names no types, so a block takes the one that most of its trips allow; of equals, the first listed.
typed as (
    select block_id, unit_type
    from steps inner join draft_unit_types on list_contains(allowed_types, unit_type)
    group by block_id, unit_type, "row"
    qualify row_number() over (partition by block_id order by count(*) desc, "row") = 1
),

moves as (
    select block_id, sequence, 'trip' as activity, trip_id, origin, destination from steps
    union all
    select block_id, sequence, 'empty', null, came_from, origin from steps where came_from != origin
)

select
    block_id,
    unit_type,
    row_number() over (partition by block_id order by sequence, activity = 'trip') as step,
    activity, trip_id, origin, destination
from moves inner join typed using (block_id)
order by block_id, step;
