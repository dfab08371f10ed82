-- One row is a unit on a trip, with the trip's one block_id. Of coupled units, the first in order gives the trip its
-- block. A block is an unbroken stretch of that unit's trips; where a unit has several, they are numbered.
create temp table unit_trips as
with workings as (
    select
        trip_id, unit_id, unit_type, unit_rank, sequence,
        unit_rank = min(unit_rank) over (partition by trip_id) as leads
    from run_steps
    where activity = 'trip'
),

breaks as (
    select *, leads and not lag(leads, 1, false) over (partition by unit_id order by sequence) as opens from workings
),

stretches as (
    select
        *,
        sum(opens::integer) over (partition by unit_id order by sequence) as stretch,
        sum(opens::integer) over (partition by unit_id) as stretches
    from breaks
),

blocks as (
    select trip_id, unit_id || if(stretches > 1, '/' || stretch, '') as block_id from stretches where leads
)

select trip_id, block_id, unit_id, unit_type
from workings
inner join blocks using (trip_id)
order by unit_rank, sequence;
