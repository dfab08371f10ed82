-- A train that an in-seat transfer leads to from the service day before belongs to that day, with all that it joins or
-- divides from. Where those lead on into yet another day, as a circle line's may for ever, they stay in their own.

-- One row is a train that belongs to the day before its own.
create table moved as
with recursive ties as (
    select from_train as train, to_train as other from meetings where in_seat and not is_overnight
    union
    select to_train, from_train from meetings where in_seat and not is_overnight
),

tied (first_train, train) as (
    select to_train, to_train from meetings where in_seat and is_overnight
    union
    select first_train, other from tied join ties using (train)
)

select distinct train
from tied
qualify not bool_or(train in (select from_train from meetings where in_seat and is_overnight))
    over (partition by first_train);

insert into findings
select if(to_train in (from moved), 'overnight', 'endless'), earlier.trip_id || ' to ' || later.trip_id
from meetings
join trains as earlier on earlier.train = from_train and earlier.day = 0
join trains as later on later.train = to_train
where in_seat and is_overnight
union all
select 'day_before', trip_id from trains semi join moved using (train) where day = 0;

delete from trains where day <> (train in (from moved))::integer;
delete from meetings where from_train not in (select train from trains) or to_train not in (select train from trains);

update trains set train_id = train_id || '+1' where day = 1 and trip_id in (select trip_id from trains where day = 0);
