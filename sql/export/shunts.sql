-- One row is a shunt that the order of units forces on a block, in its stand from arrival to departure.
select
    name as station, period_day(day) as day, day_date(day) as date, from_s as arrival_s, until_s as departure_s,
    replace(unit_ids, '|', ', ') as unit_ids, if(reason = 'parting', 'parting from', 'joining') as reason,
    train_number as train, trip_id, replace(in_the_way, '|', ', ') as in_the_way,
    side, shunt_s / 60 as shunt_minutes, if_named(location) as location
from shunts
inner join locations using (location)
order by name, shunts.location, shunts.day, at_s, unit_ids, reason;
