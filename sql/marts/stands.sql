create or replace view stands as
select
    run_id, scenario, date, day, location, kind, unit_ids, units, formation, cars,
    date::timestamp + to_seconds(from_s) as arrival,
    date::timestamp + to_seconds(until_s) as departure,
    from_s, until_s, until_s - from_s as length_s, least_s, shunt_s, after_trip, came_from, before_trip, goes_to,
    next_unit_id,
    name, after_train, before_train, after_booking, before_booking
from unitplan_stands()
inner join unitplan_days() using (run_id, day)
left join unitplan_places() using (run_id, location)
left join unitplan_numbers() as afters(run_id, after_trip, after_train) using (run_id, after_trip)
left join unitplan_numbers() as befores(run_id, before_trip, before_train) using (run_id, before_trip);

comment on view stands is 'One row is a block that stands between two moves of a day, or a unit that stands outside its days.';
comment on column stands.date is 'The day on which it begins. Before a unit''s first move, the run''s first day.';
comment on column stands.kind is 'By day turn, through or yard; else night, idle (a whole day or more) or parked (it never moves).';
comment on column stands.arrival is 'Null before a unit''s first move.';
comment on column stands.departure is 'Null after a unit''s last move, unless the period is cyclic.';
comment on column stands.least_s is 'What the turnaround, decouplings and couplings need. A shunt needs shunt_s more.';
comment on column stands.after_trip is 'Null if it came empty, from came_from, or from a booking. Likewise before_trip and goes_to.';
