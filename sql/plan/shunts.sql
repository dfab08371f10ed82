-- One row is a shunt that the order of units forces: a block is `parting` from a train or `joining` it by `side`, and
-- other units of that train are in its way. at_s is the train's arrival or departure, and the block stands from from_s
-- until until_s, all from the day's midnight. A block that is listed twice for one stand needs shunt_s once.
select
    day, location, if(reason = 'parting', from_s, until_s)::integer as at_s, trip_id,
    coalesce(train_number, trip_id) as train_number, reason, array_to_string(from_front, '|') as unit_ids,
    array_to_string(in_the_way, '|') as in_the_way, side, from_s::integer as from_s, until_s::integer as until_s,
    shunt_time_s as shunt_s
from plan_shunts
inner join trips using (trip_id)
inner join locations using (location)
order by day, at_s, trip_id, unit_ids, reason;
