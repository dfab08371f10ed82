-- One row is a shunt that the order of a train's units forces.
select
    day, name as place, trip_id, reason, clock(at_s) as time, unit_ids, in_the_way,
    clock(from_s) as stands_from, clock(until_s) as stands_until, minutes(shunt_s) as takes
from shunts
inner join named_locations using (location)
order by at_s, trip_id, unit_ids, reason;
