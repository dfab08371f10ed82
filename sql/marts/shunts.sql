create or replace view shunts as
select
    run_id, scenario, date, day, location, trip_id, train_number, reason, unit_ids, in_the_way, side,
    date::timestamp + to_seconds(from_s) as arrival,
    date::timestamp + to_seconds(until_s) as departure,
    from_s, until_s, shunt_s,
    name
from unitplan_shunts()
inner join unitplan_days() using (run_id, day)
left join unitplan_places() using (run_id, location);

comment on view shunts is 'One row is a shunt that the order of units forces on a block, in its stand from arrival to departure.';
comment on column shunts.reason is 'The block is parting from the trip''s train, or joining it.';
comment on column shunts.in_the_way is 'The units of that train between the block and the side that it uses.';
comment on column shunts.shunt_s is 'A block that is listed twice for one stand needs it once.';
