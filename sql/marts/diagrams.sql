create or replace view diagrams as
select
    run_id, scenario, date, unit_id, unit_type, sequence, activity, trip_id, origin, destination,
    date::timestamp + to_seconds(departure_s) as departure,
    date::timestamp + to_seconds(arrival_s) as arrival,
    departure_s, arrival_s, distance_km,
    day, diagram_id, train_number, position, service, shunt_s, next_unit_id,
    origin_name, destination_name, booking_id, shift_minutes, late_minutes
from unitplan_diagrams()
inner join unitplan_days() using (run_id, day)
left join unitplan_places() as origin_names(run_id, origin, origin_name) using (run_id, origin)
left join unitplan_places() as destination_names(run_id, destination, destination_name) using (run_id, destination);

comment on view diagrams is 'One row is a step of a unit''s day: a trip, an empty run, a booking, or a service in the night after.';
comment on column diagrams.departure_s is 'Seconds from its own day''s midnight; may be negative or pass 86400.';
comment on column diagrams.shift_minutes is 'By which the trip is moved or held. Its times include this, and late_minutes.';
comment on column diagrams.diagram_id is 'The day''s work, apart from the unit that does it.';
comment on column diagrams.position is 'In the train: 1 is the front on leaving. Null where the plan does not give it.';
comment on column diagrams.shunt_s is 'The time for a shunt in the stand before this step.';
comment on column diagrams.next_unit_id is 'In a cyclic period, the unit whose work this one takes on next time round.';
