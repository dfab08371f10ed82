-- Where the feed has rosters, its other blocks belong to the same plan. A roster follows its block_id, except where a
-- transfer sends the unit on to another train.
insert into rosters
with recursive rostered as (
    select block_steps.*
    from block_steps
    join block_kinds using (day, block_id)
    semi join trains using (train)
    where kind <> 'overlapping_block' and exists (from block_kinds where kind = 'roster' and day = 0)
),

by_block as (
    select train, next_train from rostered where not is_overruled and next_train in (select train from rostered)
),

loose_ends as (
    select from_train as train, min(to_train) as next_train
    from meetings
    join rostered as earlier on earlier.train = from_train
    join rostered as later on later.train = to_train
    where from_its_end and to_its_start
        and from_train not in (select train from by_block)
        and to_train not in (select next_train from by_block)
        and (later.day = 1 or earlier.is_overruled or to_train in (select next_train from rostered where is_overruled))
    group by from_train
),

steps as (
    from by_block
    union all
    select min(train), next_train from loose_ends group by next_train
),

threads (block_id, sequence, train) as (
    select block_id || if(day = 1, '+1', '') || if(sequence > 1, '/' || sequence, ''), 1, train
    from rostered
    where train not in (select next_train from steps)
    union all
    select block_id, sequence + 1, next_train from threads join steps using (train)
)

from threads;
