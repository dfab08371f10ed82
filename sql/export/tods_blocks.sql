-- One row is a unit on a trip or a deadhead. Blocks are as in gtfs_blocks.sql, but take in the empty runs. A deadhead that
-- leaves before the day's midnight is on the eve's service.
create temp table tods_steps as
with moves as (
    select
        *,
        unit_rank = min(unit_rank) over (partition by movement) as leads,
        activity = 'empty' and departure_s < 0 as is_on_eve,
        coalesce(trip_id, $prefix || '-' || dense_rank() over (partition by activity order by movement)) as move_id
    from run_steps
    where activity in ('trip', 'empty')
),

breaks as (
    select *, leads and not lag(leads, 1, false) over (partition by unit_id order by sequence) as opens from moves
),

stretches as (
    select
        *,
        sum(opens::integer) over (partition by unit_id order by sequence) as stretch,
        sum(opens::integer) over (partition by unit_id) as stretches
    from breaks
)

select
    *,
    arg_min(unit_id || if(stretches > 1, '/' || stretch, ''), unit_rank) over (partition by movement) as block_id,
    if(is_on_eve, $prefix || '-eve', (select any_value(service_id) from out_trips)) as service_id,
    strftime((select date from metrics) + (day - 1 - is_on_eve::integer)::integer, '%Y%m%d') as service_date
from stretches;
