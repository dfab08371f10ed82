-- The order of units in each train, and the shunts that it forces. Both tables are empty without unit_order.

-- Whether a move turns round a row of units that is written from side a to side b: -1 if so, and else 1.
create or replace temp macro turned(origin_side, destination_side, reverses) as
    if(((origin_side = 'b')::integer + reverses::integer + (destination_side = 'a')::integer) % 2 = 1, -1, 1);

-- One row is a block in a train, as it parts from it or joins it. `spot` rises from side a to side b.
create or replace temp table plan_rows as
with numbered as (
    select day, trip_id
    from plan_workings
    where (select unit_order from rules)
    group by all
    having min(position) = 1 and max(position) = count(*) and count(distinct position) = count(*)
),

members as (
    select block, day, unit_id, 'parting' as reason, from_trip as trip_id, from_position as position from plan_legs
    union all
    select block, day, unit_id, 'joining', to_trip, to_position from plan_legs
),

spots as (
    select
        members.*,
        position * if(origin_side = 'a', 1, -1)
        * if(reason = 'parting', turned(origin_side, destination_side, reverses), 1) as spot
    from members
    semi join numbered using (day, trip_id)
    inner join plan_trips using (day, trip_id)
)

select
    block, day, trip_id, reason, min(spot) as spot, list(unit_id order by spots.spot) as from_side_a,
    list(unit_id order by position) as from_front, list(position order by position) as positions
from spots
group by block, day, trip_id, reason;

-- One row is a block that another of the same train is in the way of. Joining is parting with time run backwards.
create or replace temp table plan_shunts as
with standing as (
    select
        plan_rows.*, nth, location, from_s, until_s,
        if(reason = 'parting', exit_side, entry_side) as side,
        if(reason = 'parting', until_s, -from_s) as gone_s  -- null where it is there for the night
    from plan_rows
    left join plan_stands
        on plan_rows.block = plan_stands.block and trip_id = if(reason = 'parting', after_trip, before_trip)
)

select
    own.block, own.nth, own.day, own.location, own.trip_id, own.reason, own.side, own.from_s, own.until_s, own.from_front,
    flatten(list(other.from_front order by other.positions)) as in_the_way
from standing as own
inner join standing as other
    on own.day = other.day and own.trip_id = other.trip_id and own.reason = other.reason and own.block <> other.block
where own.gone_s is not null
    and (other.spot < own.spot) = (own.side = 'a')
    and (other.gone_s is null or other.gone_s > own.gone_s)
group by all;
