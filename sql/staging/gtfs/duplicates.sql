-- Some feeds list one train several times, whole or in part, once for each route or ticket that it serves.

-- One row is a call of such a listing, with the same call of the longest listing, which is the one kept. They have one
-- operator and train number, and the longest is at each of the other's stops when it is. In the hour that a change of
-- the clocks repeats, equal times prove nothing.
create table duplicate_calls as
with numbered as (
    select
        train, operator, trip_short_name, leaves_s, ends_s,
        row_number() over (order by ends_s - leaves_s desc, last_position desc, train_id) as rank
    from trains
    join running_trips using (trip_id)
    where trip_short_name is not null
        and not exists (from clock_changes where goes_back and leaves_s >= from_s and ends_s < until_s)
),

pairs as (
    select part.train, whole.train as kept_train, whole.rank
    from numbered as part
    join numbered as whole using (operator, trip_short_name)
    where whole.rank < part.rank and whole.leaves_s <= part.ends_s and part.leaves_s <= whole.ends_s
),

matched as (
    select pairs.*, own.position, min(kept.position) as kept_position
    from pairs
    join train_calls as own on own.train = pairs.train
    left join train_calls as kept
        on kept.train = kept_train and kept.location = own.location
        and kept.arrival_s <= own.departure_s and own.arrival_s <= kept.departure_s
    group by all
),

within as (
    select train, kept_train, rank
    from matched
    group by all
    having count(kept_position) = count(*) and arg_min(kept_position, position) < arg_max(kept_position, position)
),

longest as (
    select train, arg_min(kept_train, rank) as kept_train
    from within
    where kept_train not in (select train from within)
    group by train
)

select train, position, kept_train, kept_position from matched semi join longest using (train, kept_train);

insert into findings
select distinct 'duplicate', format('{} in {} (number {})', part.train_id, kept.train_id, trip_short_name)
from duplicate_calls
join trains as part using (train)
join trains as kept on kept.train = kept_train
join running_trips on running_trips.trip_id = kept.trip_id;

-- What the feed says of a listing holds for the train.
update meetings set from_train = kept_train, from_position = kept_position
from duplicate_calls where train = from_train and position = from_position;

update meetings set to_train = kept_train, to_position = kept_position
from duplicate_calls where train = to_train and position = to_position;

delete from meetings where from_train = to_train;

update rosters set train = kept_train
from (
    select duplicate_calls.train as listing, kept_train
    from duplicate_calls
    join trains on trains.train = kept_train
    group by listing, kept_train, last_position
    having min(kept_position) = 1 and max(kept_position) = last_position
)
where train = listing;

insert into sources select train_id, trip_id, if(day = 0, start_s, leaves_s) from trains
where train in (select train from duplicate_calls);

insert into listings
select distinct part.train_id, kept.train_id
from duplicate_calls
join trains as part using (train)
join trains as kept on kept.train = kept_train;

delete from trains where train in (select train from duplicate_calls);
